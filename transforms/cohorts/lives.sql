-- Grain: one row per life, with its car's attributes.
SELECT life.* REPLACE (nullif(fault_code, 0) AS fault_code),
       car_number,
       CASE
           WHEN life.fault_code > 0 THEN 'failure'::{end_reason}
           WHEN ends_at_repair THEN 'planned_repair'::{end_reason}
           ELSE car_end_reason
       END AS end_reason,
       build_year, plant, model, car_type, {extra} AS extra
FROM measured_lives AS life
JOIN car_rows USING (car_row)
