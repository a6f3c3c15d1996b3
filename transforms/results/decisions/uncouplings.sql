-- Grain: one row per record with a failure code.
-- `component` is the place, from 0, of the first such code's component in $components.
WITH failure AS (
    SELECT code, list_position($components, coalesce(component, 'other')) - 1 AS component
    FROM fault_codes
    WHERE role = 'failure'
),
coded AS (
    SELECT f.car_number, f.occurred_on, f.released_on,
           CASE
               WHEN one.code IS NOT NULL THEN one.component
               WHEN f.fault_code_2 IS NOT NULL THEN list_transform(
                   [f.fault_code_2, f.fault_code_3] || coalesce(f.more_codes, []),
                   lambda code: $code_components[list_position($codes, code)]
               ).list_any_value()
           END AS component
    FROM faults AS f
    LEFT JOIN failure AS one ON one.code = f.fault_code
)
SELECT * FROM coded WHERE component IS NOT NULL
