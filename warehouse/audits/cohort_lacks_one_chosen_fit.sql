-- Offending rows: cohorts with no chosen fit, or with several.
SELECT study, cohort, count(f.law) AS chosen_fits
FROM results.cohorts AS c
LEFT JOIN (SELECT * FROM results.fits WHERE chosen) AS f USING (study, cohort)
GROUP BY study, cohort
HAVING chosen_fits <> 1
