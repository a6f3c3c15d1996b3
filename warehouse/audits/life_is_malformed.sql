-- Offending rows: lives that are never at risk, or whose failure flag, reason and code disagree.
SELECT study, car_number, origin_on, entry_age, exit_age, end_reason
FROM results.lifetimes
WHERE (
    0 <= entry_age AND entry_age < exit_age AND exit_age <= limit_age
    AND is_failure = (end_reason = 'failure') AND is_failure = (fault_code IS NOT NULL)
) IS NOT TRUE
