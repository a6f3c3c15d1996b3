-- Grain: one row per car and day that may have several readings in the file. The last one stands.
SELECT min(position) AS position,
       arg_max_null(sheet, position) AS sheet,
       arg_max(row_number, position) AS row_number,
       max(stamped_at) AS stamped_at,
       car_number,
       read_on,
       arg_max(mileage_km, (stamped_at, position)) AS mileage_km,
       count(*) AS row_count,
       count(DISTINCT mileage_km) AS distinct_rows
FROM incoming
WHERE key_hash IN (FROM crowded)
GROUP BY car_number, read_on
