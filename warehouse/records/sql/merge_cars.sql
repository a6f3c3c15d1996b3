-- Grain: one row per car that may have several rows in the file. The last filled cell stands.
SELECT min(position) AS position,
       arg_max_null(sheet, position) AS sheet,
       arg_max(row_number, position) AS row_number,
       max(stamped_at) AS stamped_at,
       car_number,
       layout_id,
       arg_max(COLUMNS(['built_on', 'plant', 'model', 'car_type', 'retired_on', 'previous_number',
                        'observed_from', 'observed_to']), (stamped_at, position)),
       MAP(any_value(map_keys(extra)), list_reduce(
           list(map_values(extra) ORDER BY position),
           lambda earlier, later: list_transform(later, lambda cell, i: coalesce(cell, earlier[i]))
       )) AS extra,
       count(*) AS row_count,
       count(DISTINCT hash({values})) AS distinct_rows
FROM incoming
WHERE key_hash IN (FROM crowded)
GROUP BY car_number, layout_id
