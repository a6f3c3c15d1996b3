-- Grain: one row per tree, cohort and event, at the tree's oldest key age: every event of the
-- cohort `all`, and the leading one of each other cohort.
WITH at_oldest_age AS (
    SELECT * FROM tree_importances
    QUALIFY age = max(age) OVER (PARTITION BY tree, cohort)
)
SELECT *, row_number() OVER (PARTITION BY tree, cohort ORDER BY fussell_vesely DESC, event) AS rank
FROM at_oldest_age
QUALIFY cohort = 'all' OR rank = 1
ORDER BY tree, cohort, rank
