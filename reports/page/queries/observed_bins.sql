-- Grain: one row per study, cohort and bin of age, for cohorts with 30 failures or more. `share`
-- is Kaplan-Meier's rise across the bin, which makes a histogram that allows for the survivors.
WITH steps AS (
    SELECT study, cohort, start_age, age, failures,
           failure_probability - lag(failure_probability, 1, 0) OVER curve AS rise
    FROM curves
    WHERE method = 'kaplan_meier'
    WINDOW curve AS (PARTITION BY study, cohort ORDER BY age)
    QUALIFY failure_probability - rise < 0.999
),
binned AS (
    SELECT *,
           least(20, floor(sqrt(sum(failures) OVER curve))) AS bins,
           (max(age) OVER curve - start_age) / bins AS width,
           least(ceil((age - start_age) / width), bins) AS bin
    FROM steps
    WINDOW curve AS (PARTITION BY study, cohort)
    QUALIFY sum(failures) OVER curve >= 30 AND width > 0
)
SELECT study, cohort, width, start_age + width * (bin - 0.5) AS middle, sum(rise) AS share
FROM binned
GROUP BY ALL
ORDER BY study, cohort, middle
