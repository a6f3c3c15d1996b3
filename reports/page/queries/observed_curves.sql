-- Grain: one row per study, cohort and plotted age. Johnson's positions where they exist, else
-- Kaplan-Meier's, thinned to what a chart can show. The ends and the largest gap are always kept.
WITH best_method AS (
    SELECT study, cohort, method, start_age, age, failure_probability
    FROM curves
    WINDOW curve AS (PARTITION BY study, cohort, method ORDER BY age)
    QUALIFY method = min(method) OVER (PARTITION BY study, cohort)
        -- With late entry, the curve can reach 1 at a fraction of the ages seen.
        AND (method = 'johnson' OR lag(failure_probability, 1, 0) OVER curve < 0.999)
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
