-- Grain: one row per row of `car_rows`, in its order.
SELECT day_number(built_on) AS built, day_number(watched_from) AS watched_from,
       day_number(last_day) AS last_day, build_width, is_built_in_period, is_dated_by_year,
       car_end_reason = 'as_of' AS is_in_service
FROM car_rows
