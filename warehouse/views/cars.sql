-- Grain: one row per physical car.
-- A renumbered car inherits what its new row leaves empty, but not the end of its old number.
WITH inherited AS (
    SELECT n.car_number,
           arg_min(r.plant, n.steps) AS plant,
           arg_min(r.model, n.steps) AS model,
           arg_min(r.car_type, n.steps) AS car_type,
           min(r.observed_from) AS observed_from,
           arg_min(r.extra, n.steps) AS extra
    FROM store.renumberings AS n
    JOIN store.register AS r ON r.car_number = n.former_number
    GROUP BY n.car_number
)
SELECT r.car_number,
       r.built_on,
       coalesce(r.plant, i.plant) AS plant,
       coalesce(r.model, i.model) AS model,
       coalesce(r.car_type, i.car_type) AS car_type,
       r.retired_on,
       r.previous_number,
       least(r.observed_from, i.observed_from) AS observed_from,
       r.observed_to,
       CASE WHEN i.extra IS NULL THEN r.extra ELSE map_concat(
           r.extra,
           i.extra,
           map_from_entries(list_filter(map_entries(r.extra), lambda cell: cell.value IS NOT NULL))
       ) END AS extra,
       r.load_id
FROM store.register AS r
ANTI JOIN store.renumberings AS former ON former.former_number = r.car_number
LEFT JOIN inherited AS i ON i.car_number = r.car_number
