-- Grain: one row per watched car, numbered from 0 in the order of the car numbers.
SELECT (row_number() OVER () - 1)::INTEGER AS car_row, *
FROM (
    SELECT car_number, built_on, watched_from, last_day, end_reason::{end_reason} AS car_end_reason,
           build_year, plant, model, car_type, {extra} AS extra,
           if(built_from < built_to, built_to - built_from + 1, 0)::SMALLINT AS build_width,
           last_day_of(built_from, built_precision) >= watched_from AS is_built_in_period,
           built_precision = 'year' AS is_dated_by_year
    FROM watched_cars
    ORDER BY car_number
)
