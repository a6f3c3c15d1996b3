-- Grain: one row per study, cohort and plotted age. Johnson's positions where they exist, else
-- Kaplan-Meier's, thinned to what a chart can show. The ends and the largest gap are always kept.
WITH best_method AS (
    SELECT study, cohort, method, start_age, age, failure_probability
    FROM curves
    QUALIFY method = min(method) OVER (PARTITION BY study, cohort)
),
numbered AS (
    SELECT *,
           row_number() OVER (PARTITION BY study, cohort ORDER BY age) AS place,
           count(*) OVER (PARTITION BY study, cohort) AS points,
           ceil(points / if(cohort = 'all', 150, 45)) AS stride
    FROM best_method
)
SELECT study, cohort, method, start_age, age, failure_probability, stride > 1 AS is_thinned
FROM numbered
WHERE place % stride = 0
   OR floor(10 * ln(place + 1)) > floor(10 * ln(place))  -- a log axis spreads out the first ones
   OR place > points - 3
   OR (study, cohort, age) IN (SELECT study, cohort, gap_age FROM fit_tests)
ORDER BY study, cohort, age
