-- Grain: one row per life of the study, cut at the horizon.
WITH life AS (
    SELECT *, coalesce(exit_age > $horizon, false) AS is_cut FROM aged_lives
)
SELECT $study AS study, car_number, origin_on, entry_days,
       CASE
           WHEN NOT is_cut THEN life.exit_days
           ELSE coalesce(
               $horizon_days::DOUBLE,
               entry_days + (life.exit_days - entry_days)
                   * ($horizon - entry_age) / (life.exit_age - entry_age)
           )
       END AS exit_days,
       life.end_reason = 'failure'::{end_reason} AND NOT is_cut AS is_failure,
       if(is_cut, 'horizon'::{end_reason}, life.end_reason) AS end_reason,
       entry_age,
       least(life.exit_age, $horizon) AS exit_age,
       least(life.limit_age, $horizon) AS limit_age,
       if(is_cut, NULL, life.fault_code) AS fault_code,
       km_per_day,
       NOT (is_exit_known OR coalesce(last_read_km >= $horizon, false)) AS is_mileage_estimated,
       has_falling_mileage,
       CASE
           WHEN mileage_source = 'life'::{mileage_source} AND NOT is_mileage_estimated
               THEN 'reading'::{mileage_source}
           ELSE mileage_source
       END AS mileage_source,
       if(is_cut, 0, life.failure_width) AS failure_width,
       origin_width, early_watch,
       build_year, plant, model, car_type, depot, extra
FROM life
WHERE entry_age < life.exit_age AND entry_age < coalesce($horizon, 'infinity'::DOUBLE)
