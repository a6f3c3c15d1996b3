-- Grain: one row per study, cohort, method and plotted cell, as densities. Cells are thinned
-- evenly along the grid and along the posterior's mass, so that a narrow peak keeps its form.
WITH placed AS (
    SELECT *,
           row_number() OVER ascending AS place,
           count(*) OVER grid AS cells,
           (max(mean_life) OVER grid - min(mean_life) OVER grid) / (cells - 1) AS width,
           sum(posterior) OVER ascending AS mass,
           posterior / max(posterior) OVER grid AS height
    FROM posterior_grids
    WINDOW grid AS (PARTITION BY study, cohort, method), ascending AS (grid ORDER BY mean_life)
)
SELECT study, cohort, method, mean_life,
       prior / width AS prior, if(height < 1e-4, 0, posterior / width) AS posterior
FROM placed
QUALIFY row_number() OVER (
    PARTITION BY study, cohort, method, place * 40 // cells, floor(15 * sqrt(height)), mass < 0.5
    ORDER BY posterior DESC
) = 1
ORDER BY study, cohort, method, mean_life
