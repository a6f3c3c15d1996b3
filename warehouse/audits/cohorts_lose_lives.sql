-- Offending rows: groupings whose cohorts do not hold each life and failure of the study once.
WITH in_study AS (
    SELECT study, count(*) AS lives, count(*) FILTER (is_failure) AS failures
    FROM results.lifetimes
    GROUP BY study
),
in_grouping AS (
    SELECT study, grouped_by, sum(lives) AS lives, sum(failures) AS failures,
           sum(censored) AS censored
    FROM results.cohorts
    GROUP BY study, grouped_by
)
SELECT study, g.grouped_by, g.lives, g.failures
FROM in_study AS s
FULL JOIN in_grouping AS g USING (study)
WHERE (
    g.lives = coalesce(s.lives, 0) AND g.failures = coalesce(s.failures, 0)
    AND g.lives = g.failures + g.censored
) IS NOT TRUE
