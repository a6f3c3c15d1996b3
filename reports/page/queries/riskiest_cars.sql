-- Grain: one row per study and rank, for the ten cars most at risk in the nearest months.
SELECT *
FROM car_risks
WHERE rank <= 10 AND failure_probability > 0
QUALIFY months_ahead = min(months_ahead) OVER (PARTITION BY study)
ORDER BY study, rank
