-- Grain: one row per study that has an earlier date in its history: its counts at the latest one.
SELECT h.study, h.as_of, h.lives, h.failures, h.settings = s.settings AS has_same_settings
FROM cohort_history AS h
JOIN studies AS s ON s.study = h.study AND h.as_of < s.as_of
WHERE h.cohort = 'all'
QUALIFY h.as_of = max(h.as_of) OVER (PARTITION BY h.study)
