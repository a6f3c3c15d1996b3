-- Grain: one row per car that is in files with different columns.
-- Each column takes the word of the last file that had it.
INSERT INTO store.register BY NAME
WITH last_said AS (
    SELECT version_id, max(load_id) AS said_in FROM ({statements}) GROUP BY version_id
)
SELECT car_number,
       arg_max(built_on, said_in) AS built_on,
       arg_max_null(plant, said_in) FILTER ('plant' IN columns) AS plant,
       arg_max_null(model, said_in) FILTER ('model' IN columns) AS model,
       arg_max_null(car_type, said_in) FILTER ('car_type' IN columns) AS car_type,
       arg_max_null(retired_on, said_in) FILTER ('retired_on' IN columns) AS retired_on,
       arg_max_null(previous_number, said_in) FILTER ('previous_number' IN columns)
           AS previous_number,
       arg_max_null(observed_from, said_in) FILTER ('observed_from' IN columns) AS observed_from,
       arg_max_null(observed_to, said_in) FILTER ('observed_to' IN columns) AS observed_to,
       list_reduce(list(extra ORDER BY said_in) FILTER (extra IS NOT NULL),
                   lambda earlier, later: map_concat(earlier, later)) AS extra,
       max(load_id) AS load_id
FROM candidates
JOIN last_said USING (version_id)
JOIN store.layouts USING (layout_id)
GROUP BY car_number
