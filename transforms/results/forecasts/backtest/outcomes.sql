-- Grain: one row per cohort: what became of the lives that were running on $as_of, by $until.
-- A life's origin may have moved since, as when a release date came in. So it is found again as
-- the car's latest life that began before its next planned repair.
WITH next_repair AS (
    SELECT car_number, min(occurred_on) AS repair_on
    FROM dated_records
    WHERE is_planned AND occurred_on > $as_of
    GROUP BY car_number
),
life AS (
    SELECT cohorts, end_reason, origin_on + floor(exit_days)::INTEGER AS ended_on
    FROM were_running
    JOIN lifetimes USING (car_number)
    LEFT JOIN next_repair USING (car_number)
    WHERE study = $study AND coalesce(origin_on < repair_on, true)
    QUALIFY origin_on = max(origin_on) OVER (PARTITION BY car_number)
)
SELECT cohort,
       count(*) FILTER (end_reason = 'failure' AND ended_on > $as_of) AS observed,
       count(*) FILTER (end_reason IN ('planned_repair', 'retired', 'left_fleet', 'silent'))
           AS cut_short
FROM (SELECT unnest(cohorts) AS cohort, end_reason, ended_on FROM life WHERE ended_on <= $until)
GROUP BY cohort
