-- Grain: one row per row of `asked_runs`, in its order.
WITH life AS (
    SELECT car_number, day_number(origin_on) AS origin_day, km_per_day, mileage_source
    FROM results.lifetimes
    WHERE study = $study AND car_number IN (SELECT car_number FROM asked_runs)
)
SELECT coalesce(life.km_per_day, (SELECT km_per_day FROM results.studies WHERE study = $study))
           AS km_per_day,
       coalesce(life.mileage_source = 'fleet', true) AS is_guessed
FROM asked_runs AS asked
ASOF LEFT JOIN life ON life.car_number = asked.car_number AND life.origin_day <= asked.day
ORDER BY asked.index
