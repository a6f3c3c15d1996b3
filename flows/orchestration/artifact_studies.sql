-- Grain: one row per study, for all of its lives together.
SELECT study, lives, failures, law, status, clock,
       gamma, gamma_life, gamma_life_lower AS lower, gamma_life_upper AS upper,
       gamma_life_extrapolated AS extrapolated, law_rejected
FROM summary
WHERE cohort = 'all'
