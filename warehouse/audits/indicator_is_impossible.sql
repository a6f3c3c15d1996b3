-- Offending rows: indicators outside their own bounds, beside a failed fit, or no probability.
SELECT study, cohort, indicator, argument, value, lower, upper
FROM results.indicators
WHERE status IS NULL
   OR (value IS NOT NULL AND status <> 'ok')
   OR lower - value > 1e-6 * abs(value)
   OR value - upper > 1e-6 * abs(value)
   OR (indicator = 'survival' AND (least(value, lower) < 0 OR greatest(value, upper) > 1))
