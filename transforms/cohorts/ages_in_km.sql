-- Grain: one row per life, with its ages on the km clock.
WITH life AS (
    SELECT *,
           -- A failure needs an age above 0: as on the first day, it gets half a day's run.
           if(exit_km = 0 AND fault_code IS NOT NULL, $km_per_day / 2, exit_km) AS exit_age
    FROM lives
)
SELECT *,
       -- Readings that stand still or fall must not put the entry past the exit.
       if(entry_km < exit_age, entry_km, exit_age * entry_days / exit_days) AS entry_age,
       greatest(limit_km, exit_age) AS limit_age,
       is_exit_read AND exit_age = exit_km AS is_exit_known,
       CASE
           WHEN has_own_run THEN 'life'::{mileage_source}
           WHEN has_car_run THEN 'car'::{mileage_source}
           ELSE 'fleet'::{mileage_source}
       END AS mileage_source,
       -- A rough date does not blur an odometer reading.
       if(is_exit_known, 0, least(failure_days * km_per_day, 2 * (exit_age - entry_age)))
           AS failure_width,
       if(has_own_run, 0, origin_days * km_per_day) AS origin_width,
       if(has_own_run, 0, early_days * km_per_day) AS early_watch
FROM life
