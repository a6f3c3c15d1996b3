-- Offending rows: numbers that are in the register twice, or without a build date.
SELECT car_number, count(*) AS times
FROM store.register
GROUP BY car_number
HAVING count(*) > 1 OR count(built_on) = 0 OR car_number IS NULL
