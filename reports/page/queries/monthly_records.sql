-- Grain: one row per month of the period that the run saw, those without a record included.
WITH period AS (
    SELECT observed_from, as_of FROM runs WHERE is_current
),
months AS (
    SELECT unnest(generate_series(date_trunc('month', observed_from), as_of, INTERVAL 1 MONTH))
        AS month
    FROM period
),
-- Counting by day first spares millions of records the calendar arithmetic.
daily AS MATERIALIZED (
    SELECT occurred_on, count(*) AS records, sum(is_planned::INTEGER) AS planned
    FROM faults
    GROUP BY occurred_on
)
SELECT month::DATE AS month,
       coalesce(sum(planned), 0) AS planned,
       coalesce(sum(records - planned), 0) AS unplanned
FROM months
LEFT JOIN (SELECT daily.* FROM daily, period WHERE occurred_on BETWEEN observed_from AND as_of)
    ON date_trunc('month', occurred_on) = month
GROUP BY month
ORDER BY month
