-- Grain: one row per rough record whose month or year reaches past its car's time in the fleet.
WITH clipped AS (
    SELECT r.*,
           greatest(earliest_on, c.built_on, if(c.observed_from <= latest_on, c.observed_from, NULL))
               AS new_earliest,
           least(latest_on, if(c.is_in_service, NULL, c.last_day)) AS new_latest
    FROM rough_records AS r
    JOIN registered_cars AS c USING (car_number)
    WHERE earliest_on < latest_on
      AND new_earliest <= new_latest
      AND (new_earliest > earliest_on OR new_latest < latest_on)
)
SELECT * EXCLUDE (new_earliest, new_latest) REPLACE (
    new_earliest AS earliest_on,
    new_latest AS latest_on,
    if(is_planned, middle_day(new_earliest, new_latest),
       some_day(new_earliest, new_latest, car_number, recorded_on)) AS occurred_on
)
FROM clipped
