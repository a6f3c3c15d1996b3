-- Grain: one row per row of `compared_cars`, in its order.
-- A rough build date blurs a car's age until that age is a few times the doubt.
SELECT day_number(if(
           built_precision = 'day', built_on - 36500,
           built_to + (3 * (built_to - built_from) // 2)::INTEGER
       )) AS rough_until
       {own_columns}
FROM compared_cars
JOIN watched_cars USING (car_number)
ORDER BY compared_cars.index
