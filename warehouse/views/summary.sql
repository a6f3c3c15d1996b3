-- Grain: one row per study and cohort.
WITH worst_norm AS (
    SELECT study, cohort,
           arg_max(verdict, list_position(['met', 'undecided', 'not_met'], verdict)) AS verdict
    FROM results.norms
    GROUP BY study, cohort
)
SELECT c.study, c.cohort, c.clock, c.lives, c.failures, f.law, f.status,
       f.shape, f.shape_lower, f.shape_upper, f.scale, f.scale_lower, f.scale_upper, f.shape_source,
       own.status AS own_status,
       mean.value AS mean_life, mean.lower AS mean_life_lower, mean.upper AS mean_life_upper,
       mean.extrapolated AS mean_life_extrapolated,
       gamma.argument AS gamma,
       gamma.value AS gamma_life, gamma.lower AS gamma_life_lower, gamma.upper AS gamma_life_upper,
       gamma.extrapolated AS gamma_life_extrapolated,
       t.rejected AS law_rejected, n.verdict AS norm_verdict, part.component AS limiting_component,
       f.message, c.test_plan, c.grouped_by,
       c.build_year, c.plant, c.model, c.car_type, c.depot, s.as_of
FROM results.cohorts AS c
JOIN results.studies AS s ON s.study = c.study
LEFT JOIN results.fits AS f ON f.study = c.study AND f.cohort = c.cohort AND f.chosen
LEFT JOIN results.fits AS own
    ON own.study = c.study AND own.cohort = c.cohort AND own.law = 'weibull'
    AND f.shape_source = 'pooled'
LEFT JOIN results.indicators AS mean
    ON mean.study = c.study AND mean.cohort = c.cohort AND mean.indicator = 'mean_life'
LEFT JOIN results.indicators AS gamma
    ON gamma.study = c.study AND gamma.cohort = c.cohort AND gamma.indicator = 'gamma_life'
    AND gamma.argument = json_extract_string(s.settings, '$.gamma[0]')::DOUBLE
LEFT JOIN results.fit_tests AS t
    ON t.study = c.study AND t.cohort = c.cohort AND t.law = f.law
    AND t.test = 'kolmogorov_calibrated'
LEFT JOIN worst_norm AS n ON n.study = c.study AND n.cohort = c.cohort
LEFT JOIN results.components AS part
    ON part.study = c.study AND part.cohort = c.cohort AND part.is_limiting
ORDER BY s.position, c.position
