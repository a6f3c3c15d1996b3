-- Grain: one row per cohort and date, for one indicator of one study. Dates computed under other
-- settings are left out, and long histories are thinned to about 40 dates, the last one kept.
WITH comparable AS (
    SELECT cohort, as_of, indicator, value, lower, upper, extrapolated
    FROM indicator_history AS h
    WHERE study = $study AND indicator = $indicator AND argument IS NOT DISTINCT FROM $argument
      AND EXISTS (
          FROM studies AS s WHERE s.study = h.study AND s.settings = h.settings AND s.as_of >= h.as_of
      )
),
dates AS (
    SELECT as_of, row_number() OVER (ORDER BY as_of DESC) - 1 AS back, count(*) OVER () AS dates
    FROM (SELECT DISTINCT as_of FROM comparable)
)
SELECT comparable.*
FROM comparable JOIN dates USING (as_of)
WHERE back < 2 OR back % ceil(dates / 40) = 0
ORDER BY cohort, as_of
