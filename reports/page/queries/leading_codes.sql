-- Grain: one row per study, cohort and fault code, for the eight codes that ended most lives.
SELECT f.*, c.label_en, c.label_ru
FROM failures_by_code AS f
LEFT JOIN fault_codes AS c ON c.code = f.fault_code
QUALIFY row_number() OVER (PARTITION BY study, cohort ORDER BY failures DESC, fault_code) <= 8
ORDER BY study, cohort, failures DESC, fault_code
