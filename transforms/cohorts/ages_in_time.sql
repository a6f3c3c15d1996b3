-- Grain: one row per life, with its ages on the days or the months clock.
SELECT *,
       entry_days / $days_per_unit AS entry_age,
       exit_days / $days_per_unit AS exit_age,
       limit_days / $days_per_unit AS limit_age,
       failure_days / $days_per_unit AS failure_width,
       origin_days / $days_per_unit AS origin_width,
       early_days / $days_per_unit AS early_watch,
       NULL::{mileage_source} AS mileage_source,
       NULL::DOUBLE AS km_per_day,
       NULL::DOUBLE AS last_read_km,
       true AS is_exit_known,
       false AS has_falling_mileage
FROM lives
