-- The paper fleet after its correction. Written by tests/warehouse/recipe.py.
CREATE SCHEMA IF NOT EXISTS meta;
CREATE SCHEMA IF NOT EXISTS store;
CREATE SCHEMA IF NOT EXISTS history;
CREATE SCHEMA IF NOT EXISTS results;
CREATE TABLE meta.format ("version" INTEGER, "objects" VARCHAR[], "views_digest" VARCHAR);
CREATE TABLE meta.runs ("run_id" INTEGER, "kind" VARCHAR, "as_of" DATE, "observed_from" DATE, "started_at" TIMESTAMP, "forced" BOOLEAN, "overruled" VARCHAR[], "version" VARCHAR, "settings" JSON);
CREATE TABLE store.loads ("load_id" INTEGER, "run_id" INTEGER, "input" VARCHAR, "file" VARCHAR, "status" VARCHAR, "message" VARCHAR, "rows_read" BIGINT, "rows_accepted" BIGINT, "rows_duplicate" BIGINT, "rows_quarantined" BIGINT, "sha256" VARCHAR, "size_bytes" BIGINT, "rows_left_out" BIGINT, "records" BIGINT, "lacks_codes" BOOLEAN);
CREATE TABLE store.files ("file" VARCHAR, "fingerprint" VARCHAR, "digests" VARCHAR[]);
CREATE TABLE store.quarantine ("load_id" INTEGER, "sheet" VARCHAR, "row_number" BIGINT, "rule" VARCHAR, "reason" VARCHAR, "raw" VARCHAR);
CREATE TABLE store.car_versions ("version_id" BIGINT USING COMPRESSION bitpacking, "load_id" INTEGER USING COMPRESSION rle, "sheet" VARCHAR, "row_number" BIGINT USING COMPRESSION bitpacking, "stamped_at" TIMESTAMP USING COMPRESSION rle, "is_current" BOOLEAN USING COMPRESSION rle, "car_number" VARCHAR USING COMPRESSION uncompressed, "layout_id" INTEGER USING COMPRESSION rle, "built_on" DATE USING COMPRESSION bitpacking, "plant" VARCHAR, "model" VARCHAR, "car_type" VARCHAR, "retired_on" DATE USING COMPRESSION bitpacking, "previous_number" VARCHAR, "observed_from" DATE USING COMPRESSION bitpacking, "observed_to" DATE USING COMPRESSION bitpacking, "extra" MAP(VARCHAR, VARCHAR), "built_precision" VARCHAR, "other_built_on" DATE USING COMPRESSION rle, "last_repair_on" DATE USING COMPRESSION bitpacking, "last_repair_depot" VARCHAR, "last_repair_precision" VARCHAR);
CREATE TABLE store.fault_versions ("version_id" BIGINT USING COMPRESSION bitpacking, "load_id" INTEGER USING COMPRESSION rle, "sheet" VARCHAR, "row_number" BIGINT USING COMPRESSION bitpacking, "stamped_at" TIMESTAMP USING COMPRESSION rle, "is_current" BOOLEAN USING COMPRESSION rle, "car_number" VARCHAR USING COMPRESSION uncompressed, "recorded_number" VARCHAR, "occurred_on" DATE USING COMPRESSION bitpacking, "fault_code" INTEGER USING COMPRESSION bitpacking, "fault_code_2" INTEGER USING COMPRESSION bitpacking, "fault_code_3" INTEGER USING COMPRESSION rle, "more_codes" INTEGER[] USING COMPRESSION rle, "repair_type" INTEGER USING COMPRESSION bitpacking, "released_on" DATE USING COMPRESSION bitpacking, "depot" VARCHAR, "station" VARCHAR, "railway" VARCHAR, "mileage_km" DOUBLE USING COMPRESSION alp, "cancelled" BOOLEAN USING COMPRESSION rle, "occurred_precision" VARCHAR, "decided_precision" ENUM('day', 'month', 'year') USING COMPRESSION rle);
CREATE TABLE store.unjoined_versions ("version_id" BIGINT, "fault_code" INTEGER, "fault_code_2" INTEGER, "fault_code_3" INTEGER, "more_codes" INTEGER[], "repair_type" INTEGER, "released_on" DATE, "depot" VARCHAR, "station" VARCHAR, "railway" VARCHAR, "mileage_km" DOUBLE);
CREATE TABLE store.mileage_versions ("version_id" BIGINT USING COMPRESSION bitpacking, "load_id" INTEGER USING COMPRESSION rle, "sheet" VARCHAR, "row_number" BIGINT USING COMPRESSION bitpacking, "stamped_at" TIMESTAMP USING COMPRESSION rle, "is_current" BOOLEAN USING COMPRESSION rle, "car_number" VARCHAR USING COMPRESSION uncompressed, "recorded_number" VARCHAR, "read_on" DATE USING COMPRESSION bitpacking, "mileage_km" DOUBLE USING COMPRESSION alp);
CREATE TABLE store.repeats ("load_id" INTEGER, "first_version" BIGINT, "last_version" BIGINT, "sheet" VARCHAR, "row_offset" BIGINT, "stamped_at" TIMESTAMP);
CREATE TABLE store.register ("car_number" VARCHAR USING COMPRESSION uncompressed, "built_on" DATE USING COMPRESSION bitpacking, "plant" VARCHAR, "model" VARCHAR, "car_type" VARCHAR, "retired_on" DATE USING COMPRESSION bitpacking, "previous_number" VARCHAR, "observed_from" DATE USING COMPRESSION bitpacking, "observed_to" DATE USING COMPRESSION bitpacking, "extra" MAP(VARCHAR, VARCHAR), "built_precision" VARCHAR, "other_built_on" DATE USING COMPRESSION rle, "last_repair_on" DATE USING COMPRESSION bitpacking, "last_repair_depot" VARCHAR, "last_repair_precision" VARCHAR, "load_id" INTEGER USING COMPRESSION rle, "decided_precision" ENUM('day', 'month', 'year') USING COMPRESSION rle);
CREATE TABLE store.layouts ("layout_id" INTEGER, "columns" VARCHAR[]);
CREATE TABLE store.extra_columns ("key" VARCHAR, "header" VARCHAR, "name" VARCHAR);
CREATE TABLE store.renumberings ("former_number" VARCHAR, "car_number" VARCHAR USING COMPRESSION uncompressed, "steps" INTEGER);
CREATE TABLE store.spellings ("load_id" INTEGER, "attribute" VARCHAR, "folded" VARCHAR, "spelling" VARCHAR, "is_shown" BOOLEAN);
CREATE TABLE store.suspects ("car_number" VARCHAR USING COMPRESSION uncompressed);
CREATE TABLE store.date_heaps ("dates" VARCHAR, "precision" VARCHAR, "load_id" INTEGER, "plant" VARCHAR, "year" INTEGER, "month" DATE);
CREATE TABLE store.fault_words ("code" INTEGER, "words" VARCHAR);
CREATE TABLE store.fault_codes ("code" INTEGER, "component" VARCHAR, "role" VARCHAR, "cause" VARCHAR, "label_en" VARCHAR, "label_ru" VARCHAR, "is_known" BOOLEAN);
CREATE TABLE history.studies ("study" VARCHAR, "position" INTEGER, "origin" VARCHAR, "clock" VARCHAR, "horizon" DOUBLE, "codes" INTEGER[], "confidence" DOUBLE, "km_per_day" DOUBLE, "observed_from" DATE, "as_of" DATE, "run_id" INTEGER, "version" VARCHAR, "settings" JSON);
CREATE TABLE results.studies ("study" VARCHAR, "position" INTEGER, "origin" VARCHAR, "clock" VARCHAR, "horizon" DOUBLE, "codes" INTEGER[], "confidence" DOUBLE, "km_per_day" DOUBLE, "observed_from" DATE, "as_of" DATE, "run_id" INTEGER, "version" VARCHAR, "settings" JSON);
CREATE TABLE results.lifetimes ("study" VARCHAR, "car_number" VARCHAR USING COMPRESSION uncompressed, "origin_on" DATE, "entry_days" DOUBLE, "exit_days" DOUBLE, "is_failure" BOOLEAN, "end_reason" ENUM('failure', 'planned_repair', 'retired', 'left_fleet', 'silent', 'horizon', 'as_of'), "entry_age" DOUBLE, "exit_age" DOUBLE, "limit_age" DOUBLE, "fault_code" INTEGER, "km_per_day" DOUBLE, "is_mileage_estimated" BOOLEAN, "has_falling_mileage" BOOLEAN, "build_year" INTEGER, "plant" VARCHAR, "model" VARCHAR, "car_type" VARCHAR, "depot" VARCHAR, "extra" MAP(VARCHAR, VARCHAR), "failure_width" DOUBLE, "origin_width" DOUBLE, "early_watch" DOUBLE, "mileage_source" ENUM('reading', 'life', 'car', 'fleet'));
CREATE TABLE results.cohorts ("study" VARCHAR, "cohort" VARCHAR, "grouped_by" VARCHAR, "position" INTEGER, "clock" VARCHAR, "lives" BIGINT, "failures" BIGINT, "censored" BIGINT, "exposure" DOUBLE, "late_entries" BIGINT, "estimated_mileages" BIGINT, "youngest_age" DOUBLE, "oldest_age" DOUBLE, "test_plan" VARCHAR, "build_year" INTEGER, "plant" VARCHAR, "model" VARCHAR, "car_type" VARCHAR, "depot" VARCHAR, "extra" MAP(VARCHAR, VARCHAR), "fleet_mileages" BIGINT);
CREATE TABLE results.silent_cars ("car_number" VARCHAR USING COMPRESSION uncompressed, "last_seen_on" DATE, "last_repair_on" DATE, "repair_due_on" DATE, "counted_until" DATE);
CREATE TABLE results.repeated_faults ("car_number" VARCHAR USING COMPRESSION uncompressed, "occurred_on" DATE, "fault_code" INTEGER, "previous_on" DATE);
CREATE TABLE results.fits ("study" VARCHAR, "cohort" VARCHAR, "law" VARCHAR, "chosen" BOOLEAN, "status" VARCHAR, "shape" DOUBLE, "shape_lower" DOUBLE, "shape_upper" DOUBLE, "scale" DOUBLE, "scale_lower" DOUBLE, "scale_upper" DOUBLE, "mu" DOUBLE, "mu_lower" DOUBLE, "mu_upper" DOUBLE, "sigma" DOUBLE, "sigma_lower" DOUBLE, "sigma_upper" DOUBLE, "rate" DOUBLE, "rate_lower" DOUBLE, "rate_upper" DOUBLE, "loglik" DOUBLE, "aic" DOUBLE, "is_close_rival" BOOLEAN, "shape_source" VARCHAR, "mass_below_zero" DOUBLE, "message" VARCHAR);
CREATE TABLE results.fit_parameters ("study" VARCHAR, "cohort" VARCHAR, "component" VARCHAR, "law" VARCHAR, "chosen" BOOLEAN, "parameter" VARCHAR, "value" DOUBLE, "lower" DOUBLE, "upper" DOUBLE);
CREATE TABLE results.law_findings ("study" VARCHAR, "cohort" VARCHAR, "law" VARCHAR, "rejected_law" VARCHAR, "p_value" DOUBLE, "is_law_rejected" BOOLEAN, "kind" VARCHAR, "share" DOUBLE, "age" DOUBLE, "origin" VARCHAR, "mixed_attribute" VARCHAR, "message" VARCHAR);
CREATE TABLE results.indicators ("study" VARCHAR, "cohort" VARCHAR, "law" VARCHAR, "indicator" VARCHAR, "argument" DOUBLE, "value" DOUBLE, "lower" DOUBLE, "upper" DOUBLE, "extrapolated" BOOLEAN, "status" VARCHAR);
CREATE TABLE results.fit_tests ("study" VARCHAR, "cohort" VARCHAR, "law" VARCHAR, "test" VARCHAR, "statistic" DOUBLE, "critical" DOUBLE, "p_value" DOUBLE, "rejected" BOOLEAN, "gap" DOUBLE, "gap_age" DOUBLE, "degrees_of_freedom" INTEGER, "message" VARCHAR);
CREATE TABLE results.curves ("study" VARCHAR, "cohort" VARCHAR, "method" VARCHAR, "age" DOUBLE, "failure_probability" DOUBLE, "lower" DOUBLE, "upper" DOUBLE, "standard_error" DOUBLE, "start_age" DOUBLE, "at_risk" BIGINT, "failures" BIGINT, "adjusted_rank" DOUBLE, "age_from" DOUBLE);
CREATE TABLE results.fitted_curves ("study" VARCHAR, "cohort" VARCHAR, "law" VARCHAR, "age" DOUBLE, "failure_probability" DOUBLE, "failure_probability_lower" DOUBLE, "failure_probability_upper" DOUBLE, "hazard" DOUBLE, "hazard_lower" DOUBLE, "hazard_upper" DOUBLE, "density" DOUBLE, "extrapolated" BOOLEAN);
CREATE TABLE results.shape_equation ("study" VARCHAR, "cohort" VARCHAR, "shape" DOUBLE, "left_side" DOUBLE, "right_side" DOUBLE);
CREATE TABLE results.histograms ("study" VARCHAR, "cohort" VARCHAR, "law" VARCHAR, "bin" INTEGER, "age_from" DOUBLE, "age_to" DOUBLE, "observed" BIGINT, "expected" DOUBLE);
CREATE TABLE results.norms ("study" VARCHAR, "cohort" VARCHAR, "indicator" VARCHAR, "argument" DOUBLE, "at_least" DOUBLE, "at_most" DOUBLE, "value" DOUBLE, "lower" DOUBLE, "upper" DOUBLE, "extrapolated" BOOLEAN, "verdict" VARCHAR, "is_law_rejected" BOOLEAN, "verdict_if_law_holds" VARCHAR, "verdict_lower" DOUBLE, "verdict_upper" DOUBLE, "verdict_reason" VARCHAR, "reason_code" VARCHAR, "reason_details" JSON);
CREATE TABLE results.posteriors ("study" VARCHAR, "cohort" VARCHAR, "method" VARCHAR, "mean_life" DOUBLE, "lower" DOUBLE, "upper" DOUBLE, "prior_mean" DOUBLE, "prior_sd" DOUBLE, "prior_source" VARCHAR, "is_at_edge" BOOLEAN, "status" VARCHAR, "message" VARCHAR);
CREATE TABLE results.posterior_grids ("study" VARCHAR, "cohort" VARCHAR, "method" VARCHAR, "mean_life" DOUBLE, "prior" DOUBLE, "posterior" DOUBLE);
CREATE TABLE results.components ("study" VARCHAR, "cohort" VARCHAR, "component" VARCHAR, "failures" BIGINT, "share" DOUBLE, "mean_at_failure" DOUBLE, "sd_at_failure" DOUBLE, "pearson_p_value" DOUBLE, "pearson_rejected" BOOLEAN, "incidence" DOUBLE, "incidence_from" DOUBLE, "incidence_age" DOUBLE, "is_limiting" BOOLEAN, "law" VARCHAR, "status" VARCHAR, "shape" DOUBLE, "shape_lower" DOUBLE, "shape_upper" DOUBLE, "scale" DOUBLE, "scale_lower" DOUBLE, "scale_upper" DOUBLE, "mu" DOUBLE, "mu_lower" DOUBLE, "mu_upper" DOUBLE, "sigma" DOUBLE, "sigma_lower" DOUBLE, "sigma_upper" DOUBLE, "rate" DOUBLE, "rate_lower" DOUBLE, "rate_upper" DOUBLE, "shape_source" VARCHAR, "mean_life" DOUBLE, "mean_life_lower" DOUBLE, "mean_life_upper" DOUBLE, "extrapolated" BOOLEAN);
CREATE TABLE results.component_curves ("study" VARCHAR, "cohort" VARCHAR, "component" VARCHAR, "age" DOUBLE, "incidence" DOUBLE);
CREATE TABLE results.component_histograms ("study" VARCHAR, "cohort" VARCHAR, "component" VARCHAR, "bin" INTEGER, "age_from" DOUBLE, "age_to" DOUBLE, "observed" BIGINT, "expected" DOUBLE);
CREATE TABLE results.failures_by_code ("study" VARCHAR, "cohort" VARCHAR, "fault_code" INTEGER, "component" VARCHAR, "failures" BIGINT, "share" DOUBLE);
CREATE TABLE results.failures_by_cause ("study" VARCHAR, "cohort" VARCHAR, "cause" VARCHAR, "failures" BIGINT, "share" DOUBLE);
CREATE TABLE results.failure_flow ("study" VARCHAR, "cohort" VARCHAR, "component" VARCHAR, "month" DATE, "is_partial" BOOLEAN, "uncouplings" BIGINT, "car_years" DOUBLE, "per_100_car_years" DOUBLE, "per_100_car_years_lower" DOUBLE, "per_100_car_years_upper" DOUBLE, "million_km" DOUBLE, "per_million_km" DOUBLE, "per_million_km_lower" DOUBLE, "per_million_km_upper" DOUBLE);
CREATE TABLE results.failure_rates ("study" VARCHAR, "cohort" VARCHAR, "component" VARCHAR, "uncouplings" BIGINT, "car_years" DOUBLE, "per_100_car_years" DOUBLE, "per_100_car_years_lower" DOUBLE, "per_100_car_years_upper" DOUBLE, "million_km" DOUBLE, "per_million_km" DOUBLE, "per_million_km_lower" DOUBLE, "per_million_km_upper" DOUBLE, "released" BIGINT, "mean_days_in_repair" DOUBLE, "mean_days_in_repair_lower" DOUBLE, "mean_days_in_repair_upper" DOUBLE, "availability" DOUBLE, "availability_lower" DOUBLE, "availability_upper" DOUBLE);
CREATE TABLE results.mean_cumulative_failures ("study" VARCHAR, "cohort" VARCHAR, "age_days" INTEGER, "age_months" DOUBLE, "at_risk" BIGINT, "failures_per_car" DOUBLE, "lower" DOUBLE, "upper" DOUBLE, "standard_error" DOUBLE);
CREATE TABLE results.failure_forecasts ("study" VARCHAR, "cohort" VARCHAR, "months_ahead" INTEGER, "cars" BIGINT, "expected" DOUBLE, "lower" DOUBLE, "upper" DOUBLE, "naive" DOUBLE, "naive_weight" DOUBLE, "naive_reason" VARCHAR, "status" VARCHAR);
CREATE TABLE results.forecasts ("study" VARCHAR, "cohort" VARCHAR, "months_ahead" INTEGER, "law" VARCHAR, "running" BIGINT, "expected" DOUBLE, "lower" DOUBLE, "upper" DOUBLE, "net_expected" DOUBLE, "net_expected_lower" DOUBLE, "net_expected_upper" DOUBLE, "extrapolated" BOOLEAN, "is_law_rejected" BOOLEAN, "status" VARCHAR);
CREATE TABLE results.car_risks ("study" VARCHAR, "months_ahead" INTEGER, "rank" INTEGER, "car_number" VARCHAR, "cohort" VARCHAR, "age" DOUBLE, "failure_probability" DOUBLE, "failure_probability_lower" DOUBLE, "failure_probability_upper" DOUBLE, "extrapolated" BOOLEAN, "expected_failures" DOUBLE, "reasons" VARCHAR, "reason_details" JSON);
CREATE TABLE results.car_chances ("study" VARCHAR, "months_ahead" INTEGER, "rank" INTEGER, "car_number" VARCHAR, "failure_probability" DOUBLE, "expected_failures" DOUBLE, "main_factor" VARCHAR, "main_ratio" DOUBLE);
CREATE TABLE results.repair_demand ("study" VARCHAR, "component" VARCHAR, "months_ahead" INTEGER, "cars" BIGINT, "expected" DOUBLE, "lower" DOUBLE, "upper" DOUBLE, "service_level" DOUBLE, "spares" BIGINT, "dispersion" DOUBLE, "is_seasonal" BOOLEAN, "months_used" INTEGER, "status" VARCHAR);
CREATE TABLE results.rate_factors ("study" VARCHAR, "factor" VARCHAR, "level" VARCHAR, "position" INTEGER, "failures" BIGINT, "ratio" DOUBLE, "lower" DOUBLE, "upper" DOUBLE);
CREATE TABLE results.monthly_rates ("study" VARCHAR, "month" DATE, "is_forecast" BOOLEAN, "failures" BIGINT, "car_years" DOUBLE, "observed_rate" DOUBLE, "fitted_rate" DOUBLE, "fitted_rate_lower" DOUBLE, "fitted_rate_upper" DOUBLE);
CREATE TABLE results.forecast_scores ("study" VARCHAR, "quantity" VARCHAR, "as_of" DATE, "months_ahead" INTEGER, "expected" DOUBLE, "lower" DOUBLE, "upper" DOUBLE, "naive" DOUBLE, "observed" BIGINT);
CREATE TABLE results.forecast_skill ("study" VARCHAR, "quantity" VARCHAR, "months_ahead" INTEGER, "forecasts" INTEGER, "held" INTEGER, "error" DOUBLE, "naive_error" DOUBLE, "error_ratio" DOUBLE, "naive_weight" DOUBLE);
CREATE TABLE results.repair_intervals ("study" VARCHAR, "cohort" VARCHAR, "law" VARCHAR, "status" VARCHAR, "best_interval" DOUBLE, "best_interval_lower" DOUBLE, "best_interval_upper" DOUBLE, "extrapolated" BOOLEAN, "is_law_rejected" BOOLEAN, "failure_probability" DOUBLE, "cost_rate" DOUBLE, "cost_rate_lower" DOUBLE, "cost_rate_upper" DOUBLE, "run_to_failure_cost_rate" DOUBLE, "current_interval" DOUBLE, "current_cost_rate" DOUBLE, "saving_share" DOUBLE, "saving_per_car_year" DOUBLE, "saving_per_car_year_lower" DOUBLE, "saving_per_car_year_upper" DOUBLE, "max_failure_probability" DOUBLE, "capped_interval" DOUBLE, "capped_interval_lower" DOUBLE, "capped_interval_upper" DOUBLE, "capped_cost_rate" DOUBLE, "capped_extrapolated" BOOLEAN, "life_gain" DOUBLE, "life_gain_saving_per_car_year" DOUBLE, "life_gain_saving_per_car_year_lower" DOUBLE, "life_gain_saving_per_car_year_upper" DOUBLE, "after_failure" VARCHAR, "after_failure_source" VARCHAR, "best_interval_as_new" DOUBLE, "best_interval_as_old" DOUBLE, "known_up_to" DOUBLE, "verdict_reason" VARCHAR, "reason_code" VARCHAR, "reason_details" JSON);
CREATE TABLE results.cost_curves ("study" VARCHAR, "cohort" VARCHAR, "repair_interval" DOUBLE, "cost_rate" DOUBLE, "cost_rate_lower" DOUBLE, "cost_rate_upper" DOUBLE, "failure_probability" DOUBLE, "extrapolated" BOOLEAN);
CREATE TABLE results.comparisons ("study" VARCHAR, "cohort" VARCHAR, "grouped_by" VARCHAR, "observed" BIGINT, "expected" DOUBLE, "ratio" DOUBLE, "ratio_lower" DOUBLE, "ratio_upper" DOUBLE, "hazard_ratio" DOUBLE, "hazard_ratio_lower" DOUBLE, "hazard_ratio_upper" DOUBLE, "chi_square" DOUBLE, "p_value" DOUBLE, "q_value" DOUBLE, "flagged" BOOLEAN, "verdict" VARCHAR, "status" VARCHAR, "adjusted_ratio" DOUBLE, "adjusted_ratio_lower" DOUBLE, "adjusted_ratio_upper" DOUBLE, "adjusted_for" VARCHAR[], "verdict_reason" VARCHAR, "reason_code" VARCHAR, "reason_details" JSON, "adjusted_p_value" DOUBLE, "p_value_needed" DOUBLE, "all_failures" BIGINT, "adjusted_expected" DOUBLE, "cars" BIGINT, "failed_cars" BIGINT);
CREATE TABLE results.effects ("study" VARCHAR, "attribute" VARCHAR, "level" VARCHAR, "reference" VARCHAR, "lives" BIGINT, "failures" BIGINT, "hazard_ratio" DOUBLE, "hazard_ratio_lower" DOUBLE, "hazard_ratio_upper" DOUBLE, "p_value" DOUBLE, "shape" DOUBLE, "status" VARCHAR);
CREATE TABLE results.claim_periods ("study" VARCHAR, "cohort" VARCHAR, "period_from" DATE, "period_to" DATE, "failures" BIGINT, "expected" DOUBLE);
CREATE TABLE results.claim_records ("study" VARCHAR, "cohort" VARCHAR, "car_number" VARCHAR USING COMPRESSION uncompressed, "occurred_on" DATE, "fault_code" INTEGER, "built_on" DATE, "repaired_on" DATE, "file" VARCHAR, "sheet" VARCHAR, "row_number" BIGINT);
CREATE TABLE results.trees ("tree" VARCHAR, "position" INTEGER, "label" VARCHAR, "label_ru" VARCHAR, "file" VARCHAR, "studies" VARCHAR[], "origin" VARCHAR, "clock" VARCHAR, "basic_events" INTEGER, "gates" INTEGER, "minimal_cut_sets" DOUBLE, "has_shares" BOOLEAN, "confidence" DOUBLE, "compared_with" VARCHAR);
CREATE TABLE results.tree_nodes ("tree" VARCHAR, "node" VARCHAR, "position" INTEGER, "kind" VARCHAR, "label" VARCHAR, "label_ru" VARCHAR, "inputs" VARCHAR[], "at_least" INTEGER, "state" BOOLEAN, "study" VARCHAR, "component" VARCHAR, "share" DOUBLE, "at_most" INTEGER);
CREATE TABLE results.tree_probabilities ("tree" VARCHAR, "cohort" VARCHAR, "age" DOUBLE, "probability" DOUBLE, "is_key_age" BOOLEAN, "extrapolated" BOOLEAN, "status" VARCHAR, "missing_events" VARCHAR[], "probability_lower" DOUBLE, "probability_upper" DOUBLE, "study_probability" DOUBLE, "observed_probability" DOUBLE, "observed_probability_lower" DOUBLE, "observed_probability_upper" DOUBLE);
CREATE TABLE results.tree_agreement ("tree" VARCHAR, "cohort" VARCHAR, "study" VARCHAR, "verdict" VARCHAR, "start_age" DOUBLE, "age" DOUBLE, "probability" DOUBLE, "observed_probability" DOUBLE);
CREATE TABLE results.tree_cut_sets ("tree" VARCHAR, "cohort" VARCHAR, "age" DOUBLE, "rank" INTEGER, "events" VARCHAR[], "size" INTEGER, "probability" DOUBLE, "extrapolated" BOOLEAN);
CREATE TABLE results.tree_importances ("tree" VARCHAR, "cohort" VARCHAR, "age" DOUBLE, "event" VARCHAR, "probability" DOUBLE, "birnbaum" DOUBLE, "fussell_vesely" DOUBLE, "risk_achievement" DOUBLE, "risk_reduction" DOUBLE, "extrapolated" BOOLEAN, "status" VARCHAR, "probability_lower" DOUBLE, "probability_upper" DOUBLE, "birnbaum_lower" DOUBLE, "birnbaum_upper" DOUBLE, "fussell_vesely_lower" DOUBLE, "fussell_vesely_upper" DOUBLE, "risk_achievement_lower" DOUBLE, "risk_achievement_upper" DOUBLE, "risk_reduction_lower" DOUBLE, "risk_reduction_upper" DOUBLE);
CREATE TABLE results.alerts ("kind" VARCHAR, "study" VARCHAR, "cohort" VARCHAR, "message" VARCHAR, "details" JSON);
CREATE TABLE history.cohorts ("as_of" DATE, "study" VARCHAR, "cohort" VARCHAR, "grouped_by" VARCHAR, "position" INTEGER, "clock" VARCHAR, "lives" BIGINT, "failures" BIGINT, "censored" BIGINT, "exposure" DOUBLE, "late_entries" BIGINT, "estimated_mileages" BIGINT, "youngest_age" DOUBLE, "oldest_age" DOUBLE, "test_plan" VARCHAR, "build_year" INTEGER, "plant" VARCHAR, "model" VARCHAR, "car_type" VARCHAR, "depot" VARCHAR, "extra" MAP(VARCHAR, VARCHAR), "fleet_mileages" BIGINT, "run_id" INTEGER);
CREATE TABLE history.fits ("as_of" DATE, "study" VARCHAR, "cohort" VARCHAR, "law" VARCHAR, "chosen" BOOLEAN, "status" VARCHAR, "shape" DOUBLE, "shape_lower" DOUBLE, "shape_upper" DOUBLE, "scale" DOUBLE, "scale_lower" DOUBLE, "scale_upper" DOUBLE, "mu" DOUBLE, "mu_lower" DOUBLE, "mu_upper" DOUBLE, "sigma" DOUBLE, "sigma_lower" DOUBLE, "sigma_upper" DOUBLE, "rate" DOUBLE, "rate_lower" DOUBLE, "rate_upper" DOUBLE, "loglik" DOUBLE, "aic" DOUBLE, "is_close_rival" BOOLEAN, "shape_source" VARCHAR, "mass_below_zero" DOUBLE, "message" VARCHAR, "run_id" INTEGER);
CREATE TABLE history.indicators ("as_of" DATE, "study" VARCHAR, "cohort" VARCHAR, "law" VARCHAR, "indicator" VARCHAR, "argument" DOUBLE, "value" DOUBLE, "lower" DOUBLE, "upper" DOUBLE, "extrapolated" BOOLEAN, "status" VARCHAR, "run_id" INTEGER);
CREATE TABLE history.fit_tests ("as_of" DATE, "study" VARCHAR, "cohort" VARCHAR, "law" VARCHAR, "test" VARCHAR, "statistic" DOUBLE, "critical" DOUBLE, "p_value" DOUBLE, "rejected" BOOLEAN, "gap" DOUBLE, "gap_age" DOUBLE, "degrees_of_freedom" INTEGER, "message" VARCHAR, "run_id" INTEGER);
CREATE TABLE history.norms ("as_of" DATE, "study" VARCHAR, "cohort" VARCHAR, "indicator" VARCHAR, "argument" DOUBLE, "at_least" DOUBLE, "at_most" DOUBLE, "value" DOUBLE, "lower" DOUBLE, "upper" DOUBLE, "extrapolated" BOOLEAN, "verdict" VARCHAR, "is_law_rejected" BOOLEAN, "verdict_if_law_holds" VARCHAR, "verdict_lower" DOUBLE, "verdict_upper" DOUBLE, "verdict_reason" VARCHAR, "reason_code" VARCHAR, "reason_details" JSON, "run_id" INTEGER);
CREATE TABLE history.posteriors ("as_of" DATE, "study" VARCHAR, "cohort" VARCHAR, "method" VARCHAR, "mean_life" DOUBLE, "lower" DOUBLE, "upper" DOUBLE, "prior_mean" DOUBLE, "prior_sd" DOUBLE, "prior_source" VARCHAR, "is_at_edge" BOOLEAN, "status" VARCHAR, "message" VARCHAR, "run_id" INTEGER);
CREATE TABLE history.components ("as_of" DATE, "study" VARCHAR, "cohort" VARCHAR, "component" VARCHAR, "failures" BIGINT, "share" DOUBLE, "mean_at_failure" DOUBLE, "sd_at_failure" DOUBLE, "pearson_p_value" DOUBLE, "pearson_rejected" BOOLEAN, "incidence" DOUBLE, "incidence_from" DOUBLE, "incidence_age" DOUBLE, "is_limiting" BOOLEAN, "law" VARCHAR, "status" VARCHAR, "shape" DOUBLE, "shape_lower" DOUBLE, "shape_upper" DOUBLE, "scale" DOUBLE, "scale_lower" DOUBLE, "scale_upper" DOUBLE, "mu" DOUBLE, "mu_lower" DOUBLE, "mu_upper" DOUBLE, "sigma" DOUBLE, "sigma_lower" DOUBLE, "sigma_upper" DOUBLE, "rate" DOUBLE, "rate_lower" DOUBLE, "rate_upper" DOUBLE, "shape_source" VARCHAR, "mean_life" DOUBLE, "mean_life_lower" DOUBLE, "mean_life_upper" DOUBLE, "extrapolated" BOOLEAN, "run_id" INTEGER);
CREATE TABLE history.forecasts ("as_of" DATE, "study" VARCHAR, "cohort" VARCHAR, "months_ahead" INTEGER, "law" VARCHAR, "running" BIGINT, "expected" DOUBLE, "lower" DOUBLE, "upper" DOUBLE, "net_expected" DOUBLE, "net_expected_lower" DOUBLE, "net_expected_upper" DOUBLE, "extrapolated" BOOLEAN, "is_law_rejected" BOOLEAN, "status" VARCHAR, "run_id" INTEGER);
INSERT INTO meta.format VALUES
  ('2', '[meta.format, meta.runs, store.loads, store.files, store.quarantine, store.car_versions, store.fault_versions, store.unjoined_versions, store.mileage_versions, store.repeats, store.register, store.layouts, store.extra_columns, store.renumberings, store.spellings, store.suspects, store.date_heaps, store.fault_words, store.fault_codes, history.studies, results.studies, results.lifetimes, results.cohorts, results.silent_cars, results.repeated_faults, results.fits, results.fit_parameters, results.law_findings, results.indicators, results.fit_tests, results.curves, results.fitted_curves, results.shape_equation, results.histograms, results.norms, results.posteriors, results.posterior_grids, results.components, results.component_curves, results.component_histograms, results.failures_by_code, results.failures_by_cause, results.failure_flow, results.failure_rates, results.mean_cumulative_failures, results.failure_forecasts, results.forecasts, results.car_risks, results.car_chances, results.repair_demand, results.rate_factors, results.monthly_rates, results.forecast_scores, results.forecast_skill, results.repair_intervals, results.cost_curves, results.comparisons, results.effects, results.claim_periods, results.claim_records, results.trees, results.tree_nodes, results.tree_probabilities, results.tree_agreement, results.tree_cut_sets, results.tree_importances, results.alerts, history.cohorts, history.fits, history.indicators, history.fit_tests, history.norms, history.posteriors, history.components, history.forecasts, main.runs, main.loads, main.quarantine, main.fault_codes, main.cars, main.faults, main.mileage, main.fault_history, main.unmatched, main.studies, main.lifetimes, main.cohorts, main.silent_cars, main.repeated_faults, main.fits, main.fit_parameters, main.law_findings, main.indicators, main.fit_tests, main.curves, main.fitted_curves, main.shape_equation, main.histograms, main.norms, main.posteriors, main.posterior_grids, main.components, main.component_curves, main.component_histograms, main.failures_by_code, main.failures_by_cause, main.failure_flow, main.failure_rates, main.mean_cumulative_failures, main.failure_forecasts, main.forecasts, main.car_risks, main.car_chances, main.repair_demand, main.rate_factors, main.monthly_rates, main.forecast_scores, main.forecast_skill, main.repair_intervals, main.cost_curves, main.comparisons, main.effects, main.claim_periods, main.claim_records, main.trees, main.tree_nodes, main.tree_probabilities, main.tree_agreement, main.tree_cut_sets, main.tree_importances, main.alerts, main.summary, main.inspection_list, main.cohort_history, main.fit_history, main.indicator_history, main.fit_test_history, main.norm_history, main.posterior_history, main.component_history, main.forecast_history]', '033016361be8aff710fbdff65d0fc7ad85481d869d93036fcc8edfa3c822c903');
INSERT INTO meta.runs VALUES
  ('1', 'run', '2020-03-01', '2020-01-01', '2026-12-24 23:24:35.945218', 'false', '[]', '0.1.0', '{"feed":{"observed_from":"2020-01-01","car_numbers":"any","classifier":"1520","fault_names":null,"earliest_date":"1930-01-01","max_quarantine_share":0.05,"extra_columns":[],"date_order":null,"decimal_mark":null,"encoding":null,"build_dates":"auto","fault_dates":"auto","repeat_within_days":7,"silent_after_months":null,"daily_run":"car","settle_seconds":0.0},"columns":{"cars":{},"faults":{},"mileage":{}},"edits":{"cars":[],"faults":[],"mileage":[]},"aliases":{"plant":{},"model":{},"car_type":{},"depot":{}},"sources":{},"trees":{},"schedule":{"cron":"30 2 * * *","timezone":"UTC"},"run":{"memory_limit":null,"wait_seconds":60.0,"cores":null,"dask_scheduler":null},"alerts":{"stale_after_days":7,"thin_month_share":0.5,"max_unmatched_share":0.05},"webhook":{"url":null,"timeout_seconds":10.0,"retries":2},"report":{"language":"en","title":null},"studies":{"box":{"months_ahead":[3,6,12],"ranked_cars":1000,"service_level":0.95,"false_discovery_rate":0.05,"effects":[],"costs":null,"codes":[150,151],"component":null,"origin":"build","clock":"days","horizon":null,"km_per_day":null,"by":["build_year"],"where":{},"law":"exponential","at":null,"gamma":[90.0,95.0,99.0],"confidence":0.95,"norms":[],"prior":null}}}');
INSERT INTO store.loads VALUES
  ('1', '1', 'cars', 'cars/register.csv', 'loaded', NULL, '5', '5', '0', '0', '2a3d0e2b630b088f37662c89690d7a2a9771793b8f24e664c7cbbd8edb2a4674', '147', '0', '5', 'false'),
  ('2', '1', 'faults', 'faults/night-1.csv', 'loaded', NULL, '4', '4', '0', '0', '2e42dbfee311e5300ec3677b391e489486c070893472c1745e2b67ee201a857b', '102', '0', '4', 'false'),
  ('3', '1', 'faults', 'faults/night-2.csv', 'loaded', NULL, '2', '1', '0', '1', '84c5c859b1465c53eace1ec1feeb641ba76fe386c44f8deda703dbd7e272e89a', '66', '0', '1', 'false'),
  ('4', '1', 'mileage', 'mileage/km.csv', 'loaded', NULL, '1', '1', '0', '0', '6f4112cdcec1e55954a81f47f87f0a1343cdedb37981a95415625a5ce3af0fc0', '48', '0', '1', 'false');
INSERT INTO store.files VALUES
  ('cars/register.csv', '147 1798154675944426674 1798154675944426674', '[2a3d0e2b630b088f37662c89690d7a2a9771793b8f24e664c7cbbd8edb2a4674]'),
  ('faults/night-1.csv', '102 1798154675944591342 1798154675944591342', '[2e42dbfee311e5300ec3677b391e489486c070893472c1745e2b67ee201a857b]'),
  ('faults/night-2.csv', '66 1798154675944860997 1798154675944860997', '[84c5c859b1465c53eace1ec1feeb641ba76fe386c44f8deda703dbd7e272e89a]'),
  ('mileage/km.csv', '48 1798154675945160928 1798154675945160928', '[6f4112cdcec1e55954a81f47f87f0a1343cdedb37981a95415625a5ce3af0fc0]');
INSERT INTO store.quarantine VALUES
  ('3', NULL, '3', 'not_a_date', 'occurred_on ''some day'' is not a date. Write it as 2020-12-31 or 31.12.2020.', 'C,some day,150');
INSERT INTO store.car_versions VALUES
  ('1', '1', NULL, '2', NULL, 'true', 'A', '1', '2020-01-01', 'North', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL),
  ('2', '1', NULL, '3', NULL, 'true', 'B', '1', '2020-01-01', 'North', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL),
  ('3', '1', NULL, '4', NULL, 'true', 'C', '1', '2020-01-01', 'South', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL),
  ('4', '1', NULL, '5', NULL, 'true', 'D', '1', '2020-01-11', 'South', NULL, NULL, '2020-02-10', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL),
  ('5', '1', NULL, '6', NULL, 'true', 'E', '1', '2020-01-21', 'South', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO store.fault_versions VALUES
  ('1', '2', NULL, '2', NULL, 'false', 'A', NULL, '2020-01-11', '150', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, 'false', NULL, NULL),
  ('2', '2', NULL, '3', NULL, 'true', 'B', NULL, '2020-01-21', '102', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, 'false', NULL, NULL),
  ('3', '2', NULL, '4', NULL, 'true', 'B', NULL, '2020-01-31', '151', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, 'false', NULL, NULL),
  ('4', '2', NULL, '5', NULL, 'true', 'E', NULL, '2020-03-01', '150', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, 'false', NULL, NULL),
  ('5', '3', NULL, '2', NULL, 'true', 'A', NULL, '2020-01-11', '102', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, 'false', NULL, NULL);
INSERT INTO store.mileage_versions VALUES
  ('1', '4', NULL, '2', NULL, 'true', 'C', NULL, '2020-02-01', '9000.0');
INSERT INTO store.register VALUES
  ('A', '2020-01-01', 'North', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, '1', NULL),
  ('B', '2020-01-01', 'North', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, '1', NULL),
  ('C', '2020-01-01', 'South', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, '1', NULL),
  ('D', '2020-01-11', 'South', NULL, NULL, '2020-02-10', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, '1', NULL),
  ('E', '2020-01-21', 'South', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, '1', NULL);
INSERT INTO store.layouts VALUES
  ('1', '[built_on, plant, retired_on]');
INSERT INTO store.spellings VALUES
  ('1', 'plant', 'north', 'North', 'true'),
  ('1', 'plant', 'south', 'South', 'true');
INSERT INTO store.fault_codes VALUES
  ('100', 'wheelset', 'diagnostic', 'quality', 'Wheelset inspection', 'Колёсные пары: диагностика', 'true'),
  ('101', NULL, 'marker', 'damage', 'Derailment', 'После схода вагона', 'true'),
  ('102', 'wheelset', 'failure', 'wear', 'Thin flange', 'Гребень тоньше нормы', 'true'),
  ('103', 'wheelset', 'failure', 'wear', 'Excess tread wear', 'Сверхнормативный прокат', 'true'),
  ('104', 'wheelset', 'failure', 'wear', 'Grooved tread', 'Кольцевые канавки на колесе', 'true'),
  ('105', 'wheelset', 'failure', 'wear', 'Metal build-up on the tread', 'Навар на колесе', 'true'),
  ('106', 'wheelset', 'failure', 'wear', 'Wheel flat', 'Ползун на колесе', 'true'),
  ('107', 'wheelset', 'failure', 'wear', 'Shelled tread', 'Выщербины на колесе', 'true'),
  ('108', 'wheelset', 'failure', 'wear', 'Crushed rim', 'Обод раздавлен', 'true'),
  ('109', 'wheelset', 'failure', 'wear', 'Sharp flange tip', 'Острый накат на гребне', 'true'),
  ('110', 'wheelset', 'failure', 'wear', 'Undercut flange', 'Гребень подрезан', 'true'),
  ('111', 'wheelset', 'failure', 'wear', 'Thin rim', 'Обод тоньше нормы', 'true'),
  ('112', 'wheelset', 'failure', 'quality', 'Cracked rim', 'Обод треснул', 'true'),
  ('113', 'wheelset', 'failure', 'quality', 'Loose wheel hub', 'Ступица ослабла', 'true'),
  ('114', 'wheelset', 'failure', 'quality', 'Cracked or chipped flange', 'Гребень: трещина или откол', 'true'),
  ('115', 'wheelset', 'failure', 'quality', 'Chipped rim', 'Обод отколот', 'true'),
  ('116', 'wheelset', 'failure', 'damage', 'Flat on one wheel', 'Ползун на одном колесе', 'true'),
  ('117', 'wheelset', 'failure', 'wear', 'Uneven tread wear', 'Прокат неравномерный', 'true'),
  ('118', 'wheelset', 'failure', 'quality', 'Cracked wheel plate', 'Диск колеса треснул', 'true'),
  ('119', 'axle_box', 'failure', 'quality', 'Grease leak from the box', 'Букса выбрасывает смазку', 'true'),
  ('120', 'axle_box', 'failure', 'quality', 'Cartridge bearing: cracked outer ring', 'Кассетный подшипник: трещина наружного кольца', 'true'),
  ('121', 'axle_box', 'failure', 'quality', 'Cartridge bearing: failed seal', 'Кассетный подшипник: нарушено уплотнение', 'true'),
  ('122', 'axle_box', 'failure', 'quality', 'Bearing end-cap bolts missing or loose', 'Торцевые болты подшипника утеряны или ослабли', 'true'),
  ('130', 'wheelset', 'failure', 'quality', 'Cracked axle', 'Ось треснула', 'true'),
  ('132', 'wheelset', 'failure', 'wear', 'Chafed axle', 'Ось протёрта', 'true'),
  ('133', 'wheelset', 'failure', 'damage', 'Arc burn on the axle', 'Электроожог оси', 'true'),
  ('134', 'wheelset', 'failure', 'quality', 'Cold journal fracture', 'Шейка оси сломана без нагрева', 'true'),
  ('148', 'wheelset', 'failure', 'damage', 'Damaged axle', 'Ось повреждена', 'true'),
  ('150', 'axle_box', 'failure', 'quality', 'Hot box, by outward signs', 'Грение буксы по внешним признакам', 'true'),
  ('151', 'axle_box', 'failure', 'quality', 'Shifted axle box', 'Букса сдвинута', 'true'),
  ('152', 'axle_box', 'failure', 'damage', 'Cracked or broken box housing', 'Корпус буксы: трещина или излом', 'true'),
  ('153', 'axle_box', 'failure', 'damage', 'Broken or bent box cover', 'Крышка буксы сломана или погнута', 'true'),
  ('154', 'axle_box', 'failure', 'quality', 'Loose box cover bolt', 'Болт крышки буксы ослаб', 'true'),
  ('155', 'axle_box', 'failure', 'damage', 'Overturned axle box', 'Букса перевёрнута', 'true'),
  ('156', 'axle_box', 'failure', 'wear', 'Acoustic bearing alarm', 'Тревога акустического контроля буксы', 'true'),
  ('157', 'axle_box', 'failure', 'quality', 'Hot box, by detector', 'Грение буксы по показаниям приборов', 'true'),
  ('158', 'axle_box', 'failure', 'wear', 'Mismatched axle boxes', 'Несовместимые буксы под вагоном', 'true'),
  ('159', 'axle_box', 'failure', 'quality', 'Loose bearing end fastening', 'Торцевое крепление подшипника ослабло', 'true'),
  ('160', 'wheelset', 'administrative', 'wear', 'Wheelset overhaul overdue', 'Просрочен средний ремонт колёсной пары', 'true'),
  ('161', 'wheelset', 'failure', 'wear', 'Static electricity fault', 'Статическое электричество', 'true'),
  ('200', 'bogie', 'diagnostic', 'quality', 'Bogie inspection', 'Тележки: диагностика', 'true'),
  ('201', 'bogie', 'failure', 'wear', 'Wrong body-to-bogie clearance', 'Неверный зазор между рамой и тележкой', 'true'),
  ('203', 'bogie', 'failure', 'quality', 'Side frame wheelbases differ', 'Базы боковых рам различаются', 'true'),
  ('204', 'bogie', 'failure', 'damage', 'Broken centre pin', 'Шкворень сломан или срезан', 'true'),
  ('205', 'bogie', 'failure', 'quality', 'Cracked or broken side frame', 'Боковая рама: трещина, излом или дефект литья', 'true'),
  ('206', 'bogie', 'failure', 'damage', 'Cracked or broken side bearing', 'Скользун треснул или сломан', 'true'),
  ('207', 'bogie', 'failure', 'quality', 'Loose side bearing', 'Скользун ослаб', 'true'),
  ('208', 'bogie', 'failure', 'wear', 'Worn side bearing', 'Скользун изношен', 'true'),
  ('210', 'bogie', 'failure', 'wear', 'Side bearing cap missing', 'Нет колпака скользуна', 'true'),
  ('211', 'bogie', 'failure', 'wear', 'Broken side bearing cap', 'Колпак скользуна сломан', 'true'),
  ('212', 'bogie', 'failure', 'wear', 'Cracked side bearing housing', 'Коробка скользуна треснула', 'true'),
  ('213', 'bogie', 'failure', 'damage', 'Displaced spring', 'Пружина смещена', 'true'),
  ('214', 'bogie', 'failure', 'wear', 'Broken spring', 'Пружина сломана', 'true'),
  ('215', 'bogie', 'failure', 'quality', 'Cracked span bolster', 'Соединительная балка треснула', 'true'),
  ('216', 'bogie', 'failure', 'quality', 'Wrong type of bogie', 'Тележка не того типа', 'true'),
  ('217', 'bogie', 'failure', 'quality', 'Cracked or broken bolster', 'Надрессорная балка: трещина, излом или дефект литья', 'true'),
  ('218', 'bogie', 'failure', 'quality', 'Broken friction wedge', 'Фрикционный клин сломан', 'true'),
  ('219', 'bogie', 'failure', 'wear', 'Friction wedge too high or low', 'Фрикционный клин завышен или занижен', 'true'),
  ('220', 'bogie', 'failure', 'wear', 'Wrong side bearing clearance', 'Неверный зазор скользунов', 'true'),
  ('221', 'bogie', 'failure', 'wear', 'Mixed types of bogie', 'Тележки разных типов', 'true'),
  ('225', 'bogie', 'failure', 'quality', 'Faulty pedestal liner', 'Прокладка буксового проёма неисправна', 'true'),
  ('226', 'bogie', 'failure', 'quality', 'Cracked movable wear plate', 'Подвижная планка треснула', 'true'),
  ('227', 'bogie', 'failure', 'quality', 'Friction plate rivets loose or missing', 'Заклёпки фрикционной планки ослабли или утеряны', 'true'),
  ('228', 'bogie', 'failure', 'quality', 'Faulty polymer pad', 'Полимерная накладка неисправна', 'true'),
  ('230', 'bogie', 'failure', 'damage', 'Broken bogie-to-body safety device', 'Предохранитель тележки и кузова сломан', 'true'),
  ('231', 'bogie', 'failure', 'quality', 'Side bearing roller lost', 'Ролик скользуна выпал', 'true'),
  ('232', 'bogie', 'failure', 'damage', 'Broken side bearing elastic element', 'Упругий элемент скользуна сломан', 'true'),
  ('234', 'bogie', 'failure', 'quality', 'Worn friction wedge', 'Фрикционный клин изношен', 'true'),
  ('235', 'bogie', 'failure', 'damage', 'Bearing adapter missing', 'Нет адаптера подшипника', 'true'),
  ('236', 'bogie', 'failure', 'quality', 'Displaced or chipped adapter', 'Адаптер смещён или отколот', 'true'),
  ('237', 'bogie', 'failure', 'quality', 'Cracked or broken adapter pad', 'Вставка адаптера: трещина или излом', 'true'),
  ('238', 'bogie', 'failure', 'quality', 'Gap at the side bearing cap', 'Зазор у колпака скользуна', 'true'),
  ('239', 'bogie', 'failure', 'quality', 'Wheelset retainer missing or broken', 'Ограничитель выхода колёсной пары утерян или сломан', 'true'),
  ('240', 'bogie', 'failure', 'quality', 'Side frame number missing', 'Нет номера на боковой раме', 'true'),
  ('241', 'bogie', 'failure', 'damage', 'Deformed side frame', 'Боковая рама деформирована', 'true'),
  ('242', 'bogie', 'failure', 'quality', 'Welding in the side frame''s R55 radius', 'Сварка в радиусе R55 боковой рамы', 'true'),
  ('250', 'bogie', 'administrative', 'quality', 'Bogie part past its service life', 'Деталь тележки отслужила срок', 'true'),
  ('300', 'coupler', 'diagnostic', 'quality', 'Coupler inspection', 'Автосцепка: диагностика', 'true'),
  ('302', 'coupler', 'failure', 'wear', 'Sagging coupler', 'Автосцепка провисла', 'true'),
  ('303', 'coupler', 'failure', 'quality', 'Wrong coupler-to-striker distance', 'Неверное расстояние от упора до розетки', 'true'),
  ('304', 'coupler', 'failure', 'quality', 'Cracked coupler body', 'Корпус автосцепки треснул', 'true'),
  ('305', 'coupler', 'failure', 'damage', 'Widened coupler jaw', 'Зев автосцепки расширен', 'true'),
  ('306', 'coupler', 'failure', 'wear', 'Worn coupler contour', 'Контур зацепления изношен', 'true'),
  ('307', 'coupler', 'failure', 'damage', 'Bent coupler shank', 'Хвостовик автосцепки погнут', 'true'),
  ('308', 'coupler', 'failure', 'damage', 'Broken coupler shank', 'Хвостовик автосцепки оборван', 'true'),
  ('310', 'coupler', 'failure', 'quality', 'Faulty coupler body', 'Корпус автосцепки неисправен', 'true'),
  ('313', 'coupler', 'failure', 'damage', 'Damaged anti-creep lock', 'Предохранитель от саморасцепа повреждён', 'true'),
  ('318', 'coupler', 'failure', 'wear', 'Wrong coupler height', 'Неверная высота автосцепки', 'true'),
  ('319', 'coupler', 'failure', 'wear', 'Wrong shank-to-striker clearance', 'Неверный зазор между хвостовиком и розеткой', 'true'),
  ('320', 'coupler', 'failure', 'wear', 'Cracked striker', 'Ударная розетка треснула', 'true'),
  ('340', 'coupler', 'failure', 'quality', 'Cracked yoke', 'Тяговый хомут треснул', 'true'),
  ('343', 'coupler', 'failure', 'quality', 'Cracked yoke carrier', 'Планка тягового хомута треснула', 'true'),
  ('344', 'coupler', 'failure', 'quality', 'Cracked yoke key', 'Клин тягового хомута треснул', 'true'),
  ('345', 'coupler', 'failure', 'wear', 'Loose yoke key', 'Клин тягового хомута не закреплён', 'true'),
  ('346', 'coupler', 'failure', 'damage', 'Broken striker', 'Ударная розетка сломана', 'true'),
  ('347', 'coupler', 'failure', 'quality', 'Loose or torn draft stop', 'Упор автосцепки ослаб или оторван', 'true'),
  ('348', 'coupler', 'failure', 'quality', 'Faulty draft gear', 'Поглощающий аппарат неисправен', 'true'),
  ('349', 'coupler', 'failure', 'damage', 'Broken follower plate', 'Упорная плита сломана', 'true'),
  ('350', 'coupler', 'failure', 'quality', 'Loose or broken carrier bolt', 'Болт поддерживающей планки ослаб или оборван', 'true'),
  ('352', 'coupler', 'failure', 'quality', 'Gap at the follower plate', 'Зазор у упорной плиты', 'true'),
  ('353', 'coupler', 'failure', 'damage', 'Damaged draft gear', 'Поглощающий аппарат повреждён', 'true'),
  ('360', 'coupler', 'failure', 'wear', 'Broken or loose uncoupling gear', 'Расцепной привод сломан или ослаб', 'true'),
  ('361', 'coupler', 'failure', 'damage', 'Broken uncoupling lever bracket', 'Державка расцепного привода сломана', 'true'),
  ('363', 'coupler', 'failure', 'damage', 'Broken or bent uncoupling lever', 'Расцепной рычаг сломан или погнут', 'true'),
  ('380', 'coupler', 'failure', 'wear', 'Cracked or broken centring beam', 'Центрирующая балка треснула или сломана', 'true'),
  ('381', 'coupler', 'failure', 'wear', 'Cracked or broken swing hanger', 'Маятниковая подвеска треснула или оборвана', 'true'),
  ('385', 'coupler', 'failure', 'quality', 'Centring beam spring missing', 'Нет пружины центрирующей балки', 'true'),
  ('400', 'brake', 'diagnostic', 'quality', 'Brake inspection', 'Тормоза: диагностика', 'true'),
  ('401', 'brake', 'failure', 'quality', 'Faulty load-sensing valve', 'Авторежим неисправен', 'true'),
  ('402', 'brake', 'failure', 'quality', 'Faulty slack adjuster', 'Авторегулятор неисправен', 'true'),
  ('403', 'brake', 'failure', 'quality', 'Faulty brake distributor', 'Воздухораспределитель неисправен', 'true'),
  ('404', 'brake', 'failure', 'quality', 'Faulty brake cylinder', 'Тормозной цилиндр неисправен', 'true'),
  ('405', 'brake', 'failure', 'quality', 'Faulty angle cock', 'Концевой кран неисправен', 'true'),
  ('406', 'brake', 'failure', 'quality', 'Faulty cut-out cock', 'Разобщительный кран неисправен', 'true'),
  ('407', 'brake', 'failure', 'quality', 'Cracked auxiliary reservoir', 'Запасный резервуар треснул', 'true'),
  ('408', 'brake', 'failure', 'quality', 'Stripped brake beam nut', 'Гайка триангеля сорвана', 'true'),
  ('409', 'brake', 'failure', 'damage', 'Torn distributor reservoir bracket', 'Кронштейн двухкамерного резервуара оборван', 'true'),
  ('410', 'brake', 'failure', 'quality', 'Faulty brake pipe tee', 'Тройник тормозной магистрали неисправен', 'true'),
  ('411', 'brake', 'failure', 'wear', 'Faulty load-sensing beam', 'Балка авторежима неисправна', 'true'),
  ('412', 'brake', 'failure', 'damage', 'Load-sensing beam missing or damaged', 'Балка авторежима утеряна или повреждена', 'true'),
  ('413', 'brake', 'failure', 'quality', 'Broken load-sensing beam', 'Балка авторежима сломана', 'true'),
  ('414', 'brake', 'failure', 'quality', 'Cracked or torn brake pipe bracket', 'Кронштейн воздухопровода треснул или оборван', 'true'),
  ('440', 'brake', 'failure', 'wear', 'Loose brake pipe', 'Воздухопровод плохо закреплён', 'true'),
  ('441', 'brake', 'failure', 'quality', 'Broken brake pipe', 'Воздухопровод оборван или сломан', 'true'),
  ('442', 'brake', 'failure', 'quality', 'Faulty brake hose', 'Соединительный рукав неисправен', 'true'),
  ('443', 'brake', 'failure', 'wear', 'Broken brake lever or rod', 'Тормозной рычаг или тяга сломаны', 'true'),
  ('444', 'brake', 'failure', 'quality', 'Worn brake beam bushes', 'Втулки триангеля изношены', 'true'),
  ('445', 'brake', 'failure', 'wear', 'Fused brake head', 'Тормозной башмак заварен', 'true'),
  ('446', 'brake', 'failure', 'damage', 'Broken safety strap', 'Предохранительная скоба сломана', 'true'),
  ('447', 'brake', 'failure', 'wear', 'Brake rigging out of adjustment', 'Рычажная передача разрегулирована', 'true'),
  ('448', 'brake', 'failure', 'quality', 'Faulty hand brake', 'Стояночный тормоз неисправен', 'true'),
  ('449', 'brake', 'failure', 'quality', 'Faulty automatic parking brake', 'Автоматический стояночный тормоз неисправен', 'true'),
  ('450', 'brake', 'failure', 'quality', 'Bent or broken brake beam', 'Триангель погнут или сломан', 'true'),
  ('451', 'brake', 'failure', 'quality', 'Cracked or torn cylinder bracket', 'Кронштейн цилиндра треснул или оборван', 'true'),
  ('452', 'brake', 'failure', 'wear', 'Cracked or broken brake hanger', 'Подвеска башмака треснула или сломана', 'true'),
  ('453', 'brake', 'failure', 'quality', 'Worn brake strut', 'Распорка изношена', 'true'),
  ('455', 'brake', 'failure', 'damage', 'Hand brake parts missing', 'Стояночный тормоз разукомплектован', 'true'),
  ('500', 'body', 'diagnostic', 'quality', 'Body inspection', 'Кузов: диагностика', 'true'),
  ('501', 'body', 'failure', 'wear', 'Leaning body', 'Кузов перекошен', 'true'),
  ('502', 'body', 'failure', 'quality', 'Bulging body', 'Кузов расширен', 'true'),
  ('503', 'body', 'failure', 'quality', 'Broken post weld', 'Шов стойки оборван', 'true'),
  ('504', 'body', 'failure', 'quality', 'Broken brace welds', 'Швы раскосов оборваны', 'true'),
  ('505', 'body', 'failure', 'damage', 'Damaged posts', 'Стойки повреждены', 'true'),
  ('506', 'body', 'failure', 'damage', 'Damaged chords', 'Обвязка повреждена', 'true'),
  ('507', 'body', 'failure', 'damage', 'Damaged door frame', 'Дверные брусья повреждены', 'true'),
  ('508', 'body', 'failure', 'damage', 'Damaged roof bows', 'Дуги крыши повреждены', 'true'),
  ('509', 'body', 'failure', 'quality', 'Faulty tank outlet', 'Сливной прибор неисправен', 'true'),
  ('530', 'body', 'failure', 'damage', 'Damaged roof', 'Крыша повреждена', 'true'),
  ('531', 'body', 'failure', 'damage', 'Damaged sheathing', 'Обшивка повреждена', 'true'),
  ('532', 'body', 'failure', 'damage', 'Damaged floor', 'Пол повреждён', 'true'),
  ('533', 'body', 'failure', 'damage', 'Damaged end platform', 'Переходная площадка повреждена', 'true'),
  ('534', 'body', 'failure', 'damage', 'Door missing', 'Нет двери', 'true'),
  ('535', 'body', 'failure', 'damage', 'Door stop missing', 'Нет дверного упора', 'true'),
  ('536', 'body', 'failure', 'damage', 'Damaged door fastening', 'Крепление двери повреждено', 'true'),
  ('537', 'body', 'failure', 'quality', 'Faulty door lock', 'Запор двери неисправен', 'true'),
  ('538', 'body', 'failure', 'damage', 'Hatch cover missing', 'Нет крышки люка', 'true'),
  ('539', 'body', 'failure', 'damage', 'Damaged hatch cover', 'Крышка люка повреждена', 'true'),
  ('540', 'body', 'failure', 'quality', 'Faulty hatch lock', 'Запор люка неисправен', 'true'),
  ('541', 'body', 'failure', 'wear', 'Flat car side missing', 'Нет борта платформы', 'true'),
  ('542', 'body', 'failure', 'damage', 'Damaged side hinges', 'Петли бортов повреждены', 'true'),
  ('543', 'body', 'failure', 'wear', 'Faulty side locks', 'Запоры бортов неисправны', 'true'),
  ('544', 'body', 'failure', 'quality', 'Cracked tank weld', 'Шов котла треснул', 'true'),
  ('545', 'body', 'failure', 'damage', 'Damaged tank', 'Котёл повреждён', 'true'),
  ('546', 'body', 'failure', 'damage', 'Shifted tank', 'Котёл сдвинут', 'true'),
  ('547', 'body', 'failure', 'quality', 'Loose tank band', 'Хомут котла ослаб', 'true'),
  ('548', 'body', 'failure', 'damage', 'Damaged tank outlet', 'Сливной прибор повреждён', 'true'),
  ('549', 'body', 'failure', 'quality', 'Faulty discharge mechanism', 'Механизм разгрузки неисправен', 'true'),
  ('550', 'body', 'failure', 'damage', 'Damaged loading or discharge line', 'Погрузочная магистраль повреждена', 'true'),
  ('551', 'body', 'failure', 'damage', 'Broken or bent upper door rail', 'Верхний дверной рельс сломан или погнут', 'true'),
  ('552', 'body', 'failure', 'quality', 'Leaking tank', 'Котёл течёт', 'true'),
  ('553', 'body', 'failure', 'damage', 'Damaged ladder or handrail', 'Лестница или поручень повреждены', 'true'),
  ('554', 'body', 'failure', 'damage', 'Damaged door rails', 'Дверные рельсы повреждены', 'true'),
  ('555', 'body', 'failure', 'damage', 'Torn hatch hinge bracket', 'Кронштейн шарнира люка оборван', 'true'),
  ('556', 'body', 'failure', 'wear', 'Loose roof', 'Крыша плохо закреплена', 'true'),
  ('558', 'body', 'failure', 'damage', 'Container fitting cracked or missing', 'Фитинг треснул или утерян', 'true'),
  ('559', 'body', 'failure', 'damage', 'Gondola door sill missing', 'Нет порога двери полувагона', 'true'),
  ('560', 'body', 'failure', 'damage', 'Broken gondola door sill', 'Порог двери полувагона сломан', 'true'),
  ('561', 'body', 'failure', 'damage', 'Bent gondola door sill', 'Порог двери полувагона погнут', 'true'),
  ('562', 'body', 'failure', 'wear', 'Door pin missing', 'Нет валика двери', 'true'),
  ('563', 'body', 'failure', 'wear', 'Substandard floorboards', 'Доски пола не отвечают требованиям', 'true'),
  ('564', 'body', 'failure', 'quality', 'Loose floor angle', 'Уголок пола ослаб', 'true'),
  ('565', 'body', 'failure', 'quality', 'Bent hatch stop', 'Упор крышки люка отогнут', 'true'),
  ('566', 'body', 'failure', 'wear', 'Faulty outlet valve seal', 'Уплотнение сливного клапана неисправно', 'true'),
  ('567', 'body', 'failure', 'quality', 'Cracked or broken ladder, handrail or step', 'Лестница, поручень или подножка: трещина или излом', 'true'),
  ('568', 'body', 'failure', 'damage', 'Damaged hatch lock', 'Запор люка повреждён', 'true'),
  ('569', 'body', 'failure', 'damage', 'Damaged hatch stop', 'Упор крышки люка повреждён', 'true'),
  ('570', NULL, 'planned', 'wear', 'Depot repair due', 'Деповской ремонт по сроку', 'true'),
  ('571', NULL, 'planned', 'wear', 'Capital repair due', 'Капитальный ремонт по сроку', 'true'),
  ('572', NULL, 'planned', 'wear', 'Repair due by mileage', 'Ремонт по пробегу', 'true'),
  ('573', NULL, 'planned', 'wear', 'Mileage limit reached', 'Ремонт по предельному пробегу', 'true'),
  ('574', NULL, 'planned', 'wear', 'Early depot repair', 'Деповской ремонт досрочно', 'true'),
  ('575', NULL, 'planned', 'wear', 'Early capital repair', 'Капитальный ремонт досрочно', 'true'),
  ('576', 'body', 'failure', 'quality', 'Cracked or broken tank band', 'Хомут котла треснул или оборван', 'true'),
  ('577', 'body', 'failure', 'damage', 'Damaged grain hopper gear', 'Загрузочное устройство зерновоза повреждено', 'true'),
  ('579', NULL, 'administrative', 'wear', 'Service life expired', 'Вагон отслужил срок', 'true'),
  ('580', 'body', 'failure', 'quality', 'Hatch pin missing', 'Нет валика люка', 'true'),
  ('581', 'body', 'failure', 'damage', 'Hatch lock sectors missing', 'Нет секторов люка', 'true'),
  ('582', 'body', 'failure', 'damage', 'Cracked or broken top chord', 'Верхняя обвязка треснула или сломана', 'true'),
  ('583', 'body', 'failure', 'damage', 'Damaged markings', 'Надписи повреждены', 'true'),
  ('584', 'body', 'failure', 'wear', 'Faulty sealing fittings', 'Узлы пломбирования неисправны', 'true'),
  ('585', 'body', 'failure', 'wear', 'Markings illegible or missing', 'Надписи не читаются или отсутствуют', 'true'),
  ('586', 'body', 'failure', 'quality', 'Faulty discharge hatch cover', 'Крышка разгрузочного люка неисправна', 'true'),
  ('600', 'body', 'diagnostic', 'quality', 'Underframe inspection', 'Рама: диагностика', 'true'),
  ('601', 'body', 'failure', 'quality', 'Broken beam welds', 'Швы балок оборваны', 'true'),
  ('602', 'body', 'failure', 'damage', 'Sagging underframe', 'Рама прогнулась', 'true'),
  ('603', 'body', 'failure', 'quality', 'Cracked beam joint', 'Узел соединения балок треснул', 'true'),
  ('604', 'body', 'failure', 'quality', 'Cracked body side bearing', 'Скользун шкворневой балки треснул', 'true'),
  ('605', 'body', 'failure', 'quality', 'Loose body side bearing', 'Скользун рамы ослаб', 'true'),
  ('606', 'body', 'failure', 'quality', 'Cracked centre plate', 'Пятник треснул', 'true'),
  ('607', 'body', 'failure', 'quality', 'Loose centre plate', 'Пятник ослаб', 'true'),
  ('609', 'body', 'failure', 'quality', 'Beam crack from flange into web', 'Трещина балки с полки на стенку', 'true'),
  ('610', 'body', 'failure', 'quality', 'Lengthwise beam cracks', 'Балки треснули вдоль', 'true'),
  ('611', 'body', 'failure', 'quality', 'Cracked centre plate flange', 'Фланец пятника треснул', 'true'),
  ('612', 'body', 'failure', 'quality', 'Lengthwise crack through several holes', 'Продольная трещина через несколько отверстий', 'true'),
  ('613', 'body', 'failure', 'quality', 'Crack over 100 mm', 'Трещина длиннее 100 мм', 'true'),
  ('614', 'body', 'failure', 'quality', 'Broken weld or torn cover plate', 'Сварка оборвана или накладка разорвана', 'true'),
  ('615', 'body', 'failure', 'quality', 'Cracked or broken beam plate', 'Лист балки треснул или сломан', 'true'),
  ('616', 'body', 'failure', 'damage', 'Cracked or broken cross beam', 'Промежуточная балка треснула или сломана', 'true'),
  ('617', 'body', 'failure', 'damage', 'Broken container stop mounting', 'Крепление фитингового упора сломано', 'true'),
  ('618', 'body', 'failure', 'damage', 'Cracked or broken braces', 'Раскосы треснули или оборваны', 'true'),
  ('619', 'body', 'failure', 'damage', 'Spread centre sill', 'Хребтовая балка расширена', 'true'),
  ('620', 'body', 'failure', 'damage', 'Broken centre sill', 'Хребтовая балка сломана', 'true'),
  ('621', 'body', 'failure', 'quality', 'Cracked end sill', 'Концевая балка треснула', 'true'),
  ('622', 'body', 'failure', 'damage', 'Broken end sill', 'Концевая балка сломана', 'true'),
  ('623', 'body', 'failure', 'damage', 'Torn cross beam plate', 'Лист поперечной балки разорван', 'true'),
  ('624', 'body', 'failure', 'damage', 'Broken side bearing mounting', 'Крепление скользуна к балке сломано', 'true'),
  ('625', 'body', 'failure', 'quality', 'Cross beam plate missing', 'Нет листа поперечной балки', 'true'),
  ('626', 'body', 'failure', 'damage', 'Car carrier''s ballast missing', 'Нет балласта автомобилевоза', 'true'),
  ('801', 'body', 'failure', 'quality', 'Half of the chords faulty', 'Неисправна половина обвязок', 'true'),
  ('802', 'body', 'failure', 'quality', 'Faulty body sheets', 'Листы кузова неисправны', 'true'),
  ('810', 'body', 'failure', 'damage', 'Severely damaged tank', 'Котёл тяжело повреждён', 'true'),
  ('811', 'body', 'failure', 'damage', 'Two tank rings to replace', 'Под замену две обечайки котла', 'true'),
  ('812', 'body', 'failure', 'damage', 'Both tank heads to replace', 'Под замену оба днища котла', 'true'),
  ('813', 'body', 'failure', 'damage', 'Tank head and ring to replace', 'Под замену днище и обечайка', 'true'),
  ('814', 'body', 'failure', 'damage', 'Tank head and long sheet to replace', 'Под замену днище и продольный лист', 'true'),
  ('815', 'body', 'failure', 'damage', 'Two long tank sheets to replace', 'Под замену два продольных листа', 'true'),
  ('816', 'body', 'failure', 'damage', 'Stiffening rings to replace', 'Под замену шпангоуты', 'true'),
  ('817', 'body', 'failure', 'wear', 'Bottom sheet under 5 mm', 'Броневой лист тоньше 5 мм', 'true'),
  ('820', 'body', 'failure', 'damage', 'Underframe beyond repair', 'Рама не подлежит ремонту', 'true'),
  ('821', 'body', 'failure', 'quality', 'Torn joint, by a defect', 'Узел разорван из-за дефекта', 'true'),
  ('822', 'body', 'failure', 'quality', 'Torn centre sill', 'Хребтовая балка разорвана', 'true'),
  ('823', 'body', 'failure', 'wear', 'Corroded body bolster to replace', 'Под замену корродированная шкворневая балка', 'true'),
  ('824', 'body', 'failure', 'wear', 'Over five cross beams to replace', 'Под замену больше пяти поперечных балок', 'true'),
  ('826', 'body', 'failure', 'damage', 'Underframe twisted over 70 mm', 'Рама скручена более чем на 70 мм', 'true'),
  ('827', 'body', 'failure', 'damage', 'Centre sill Z-section to replace', 'Под замену зет хребтовой балки', 'true'),
  ('828', 'body', 'failure', 'damage', 'Sag over 20 mm', 'Прогиб по вертикали свыше 20 мм', 'true'),
  ('829', 'body', 'failure', 'damage', 'Sideways bow over 10 mm', 'Прогиб по горизонтали свыше 10 мм', 'true'),
  ('830', 'body', 'failure', 'quality', 'Straightened by welding', 'Выправлено сваркой', 'true'),
  ('831', 'body', 'failure', 'damage', 'Torn joint, by damage', 'Узел разорван при повреждении', 'true'),
  ('840', 'body', 'failure', 'wear', 'Fault leading to write-off', 'Неисправность, ведущая к исключению', 'true'),
  ('843', 'body', 'failure', 'damage', 'One centre sill Z-section to replace', 'Под замену один зет хребтовой балки', 'true'),
  ('844', 'body', 'failure', 'damage', 'Over 30% of a wall destroyed', 'Стенка разрушена более чем на 30%', 'true'),
  ('845', 'body', 'failure', 'damage', 'Underframe twisted over 100 mm', 'Рама скручена более чем на 100 мм', 'true'),
  ('846', 'body', 'failure', 'damage', 'Side sill bent over 100 mm', 'Продольная балка изогнута более чем на 100 мм', 'true'),
  ('848', 'body', 'failure', 'damage', 'Body sag over 100 mm', 'Кузов прогнулся более чем на 100 мм', 'true'),
  ('849', 'body', 'failure', 'quality', 'Walls corroded over 25%', 'Коррозия стен свыше 25%', 'true'),
  ('851', 'body', 'failure', 'damage', 'Centre sill torn from the bolster', 'Хребтовая балка оторвана от шкворневой', 'true'),
  ('857', NULL, 'failure', 'wear', 'Car unfit for use', 'Вагон непригоден к эксплуатации', 'true'),
  ('860', 'body', 'failure', 'damage', 'Body twisted over 100 mm', 'Кузов скручен более чем на 100 мм', 'true'),
  ('862', 'body', 'failure', 'damage', 'Damaged end wall', 'Торцевая стена повреждена', 'true'),
  ('863', 'body', 'failure', 'wear', 'Over half of the floor rusted through', 'Пол проржавел насквозь более чем наполовину', 'true'),
  ('900', NULL, 'administrative', 'wear', 'Not a technical fault', 'Причина не техническая', 'true'),
  ('901', NULL, 'administrative', 'quality', 'Garbled car number', 'Номер вагона искажён', 'true'),
  ('902', NULL, 'administrative', 'wear', 'Withdrawn by the railway''s order', 'Отставлен по указанию администрации', 'true'),
  ('903', NULL, 'administrative', 'wear', 'New equipment to register', 'Учёт нового оборудования', 'true'),
  ('910', NULL, 'administrative', 'quality', 'Form VU-4M missing', 'Нет паспорта ВУ-4М', 'true'),
  ('911', NULL, 'administrative', 'wear', 'Put into reserve', 'Переведён в запас', 'true'),
  ('912', NULL, 'marker', 'quality', 'Claim on depot repair', 'Рекламация на деповской ремонт', 'true'),
  ('913', NULL, 'marker', 'quality', 'Claim on capital repair', 'Рекламация на капитальный ремонт', 'true'),
  ('914', NULL, 'marker', 'quality', 'Claim on the builder', 'Рекламация изготовителю', 'true'),
  ('915', NULL, 'marker', 'damage', 'Damaged on station tracks', 'Повреждён на путях станции', 'true'),
  ('916', NULL, 'marker', 'damage', 'Damaged on a client''s tracks', 'Повреждён на путях клиента', 'true'),
  ('917', NULL, 'marker', 'damage', 'Damaged in a train between stations', 'Повреждён в поезде на перегоне', 'true'),
  ('920', NULL, 'administrative', 'damage', 'One sensor tag missing', 'Нет одного датчика', 'true'),
  ('921', NULL, 'administrative', 'damage', 'Both sensor tags missing', 'Нет обоих датчиков', 'true');
INSERT INTO history.studies VALUES
  ('box', '1', 'build', 'days', NULL, '[150, 151]', '0.95', NULL, '2020-01-01', '2020-03-01', '1', '0.1.0', '{"months_ahead":[3,6,12],"ranked_cars":1000,"service_level":0.95,"false_discovery_rate":0.05,"effects":[],"costs":null,"codes":[150,151],"component":null,"origin":"build","clock":"days","horizon":null,"km_per_day":null,"by":["build_year"],"where":{},"law":"exponential","at":null,"gamma":[90.0,95.0,99.0],"confidence":0.95,"norms":[],"prior":null}');
INSERT INTO results.studies VALUES
  ('box', '1', 'build', 'days', NULL, '[150, 151]', '0.95', NULL, '2020-01-01', '2020-03-01', '1', '0.1.0', '{"months_ahead":[3,6,12],"ranked_cars":1000,"service_level":0.95,"false_discovery_rate":0.05,"effects":[],"costs":null,"codes":[150,151],"component":null,"origin":"build","clock":"days","horizon":null,"km_per_day":null,"by":["build_year"],"where":{},"law":"exponential","at":null,"gamma":[90.0,95.0,99.0],"confidence":0.95,"norms":[],"prior":null}');
INSERT INTO results.lifetimes VALUES
  ('box', 'A', '2020-01-01', '0.0', '60.0', 'false', 'as_of', '0.0', '60.0', '60.0', NULL, NULL, 'false', 'false', '2020', 'North', NULL, NULL, NULL, NULL, '0.0', '0.0', '0.0', NULL),
  ('box', 'B', '2020-01-01', '0.0', '30.0', 'true', 'failure', '0.0', '30.0', '60.0', '151', NULL, 'false', 'false', '2020', 'North', NULL, NULL, NULL, NULL, '0.0', '0.0', '0.0', NULL),
  ('box', 'C', '2020-01-01', '0.0', '60.0', 'false', 'as_of', '0.0', '60.0', '60.0', NULL, NULL, 'false', 'false', '2020', 'South', NULL, NULL, NULL, NULL, '0.0', '0.0', '0.0', NULL);
INSERT INTO results.cohorts VALUES
  ('box', 'all', 'all', '1', 'days', '5', '2', '3', '220.0', '0', '0', '0.0', '60.0', 'mixed', NULL, NULL, NULL, NULL, NULL, NULL, '0'),
  ('box', 'build_year=2020', 'build_year', '2', 'days', '5', '2', '3', '220.0', '0', '0', '0.0', '60.0', 'mixed', '2020', NULL, NULL, NULL, NULL, NULL, '0');
INSERT INTO results.fits VALUES
  ('box', 'all', 'exponential', 'true', 'ok', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, '0.009090909090909096', '0.001511631757269968', '0.0280712259721254', '-11.400960731584831', '24.801921463169663', 'false', NULL, NULL, 'With so few failures, go by the bounds and not the estimates.'),
  ('box', 'build_year=2020', 'exponential', 'true', 'ok', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, '0.009090909090909096', '0.001511631757269968', '0.0280712259721254', '-11.400960731584831', '24.801921463169663', 'false', NULL, NULL, 'With so few failures, go by the bounds and not the estimates.');
INSERT INTO results.fit_parameters VALUES
  ('box', 'all', 'axle_box', 'exponential', 'true', 'rate', '0.009090909090909096', '0.001511631757269968', '0.0280712259721254'),
  ('box', 'build_year=2020', 'axle_box', 'exponential', 'true', 'rate', '0.009090909090909096', '0.001511631757269968', '0.0280712259721254'),
  ('box', 'all', NULL, 'exponential', 'true', 'rate', '0.009090909090909096', '0.001511631757269968', '0.0280712259721254');
INSERT INTO results.indicators VALUES
  ('box', 'all', 'exponential', 'mean_life', NULL, '109.99999999999994', '35.623666775116824', '661.5367765268551', 'true', 'ok'),
  ('box', 'all', 'exponential', 'gamma_life', '90.0', '11.589656722360886', '3.7533279010488823', '69.69985590148565', 'false', 'ok'),
  ('box', 'all', 'exponential', 'gamma_life', '95.0', '5.642262382630561', '1.8272552270600717', '33.93240062658324', 'false', 'ok');
INSERT INTO results.fit_tests VALUES
  ('box', 'all', 'exponential', 'kolmogorov', '0.16107056529873873', '1.3580986393225507', NULL, NULL, '0.0720329466364597', '30.0', NULL, 'Its table does not hold when censoring leaves few lives at the oldest ages.'),
  ('box', 'all', 'exponential', 'kolmogorov_calibrated', NULL, NULL, NULL, NULL, NULL, NULL, NULL, 'It needs 3 failures or more.'),
  ('box', 'build_year=2020', 'exponential', 'kolmogorov', '0.16107056529873873', '1.3580986393225507', NULL, NULL, '0.0720329466364597', '30.0', NULL, 'Its table does not hold when censoring leaves few lives at the oldest ages.');
INSERT INTO results.curves VALUES
  ('box', 'all', 'kaplan_meier', '30.0', '0.2', '0.03082021113325735', '0.7961907367323608', '0.17888543819998318', '0.0', '5', '1', NULL, NULL),
  ('box', 'all', 'kaplan_meier', '40.0', '0.4666666666666667', '0.13692881726120748', '0.9316679121527972', '0.24825315633367007', '0.0', '3', '1', NULL, NULL),
  ('box', 'all', 'johnson', '30.0', '0.16666666666666666', NULL, NULL, NULL, '0.0', NULL, '1', '1.0', NULL);
INSERT INTO results.fitted_curves VALUES
  ('box', 'all', 'exponential', '3.0', '0.02690418443634821', '0.004524628160202117', '0.08076518507161187', '0.009090909090909096', '0.001511631757269968', '0.0280712259721254', '0.008846325596033202', 'false'),
  ('box', 'all', 'exponential', '3.4847590489246274', '0.031183085548191228', '0.005253822587803788', '0.09318920753951387', '0.009090909090909096', '0.001511631757269968', '0.0280712259721254', '0.008807426495016452', 'false'),
  ('box', 'all', 'exponential', '4.04784854302069', '0.03612978301478719', '0.006100174328128337', '0.10741012592285641', '0.009090909090909096', '0.001511631757269968', '0.0280712259721254', '0.00876245651804739', 'false');
INSERT INTO results.components VALUES
  ('box', 'all', 'axle_box', '2', '1.0', '35.0', '7.0710678118654755', NULL, NULL, '0.4666666666666667', '0.0', '60.0', 'false', 'exponential', 'ok', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, '0.009090909090909096', '0.001511631757269968', '0.0280712259721254', NULL, '109.99999999999994', '35.623666775116824', '661.5367765268551', 'true'),
  ('box', 'build_year=2020', 'axle_box', '2', '1.0', '35.0', '7.0710678118654755', NULL, NULL, '0.4666666666666667', '0.0', '60.0', 'false', 'exponential', 'ok', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, '0.009090909090909096', '0.001511631757269968', '0.0280712259721254', NULL, '109.99999999999994', '35.623666775116824', '661.5367765268551', 'true');
INSERT INTO results.component_curves VALUES
  ('box', 'all', 'axle_box', '0.0', '0.0'),
  ('box', 'all', 'axle_box', '1.5', '0.0'),
  ('box', 'all', 'axle_box', '3.0', '0.0');
INSERT INTO results.component_histograms VALUES
  ('box', 'all', 'axle_box', '1', '28.0', '40.0', '2', '2.0'),
  ('box', 'build_year=2020', 'axle_box', '1', '28.0', '40.0', '2', '2.0');
INSERT INTO results.failures_by_code VALUES
  ('box', 'all', '150', 'axle_box', '1', '0.5'),
  ('box', 'all', '151', 'axle_box', '1', '0.5'),
  ('box', 'build_year=2020', '150', 'axle_box', '1', '0.5');
INSERT INTO results.failures_by_cause VALUES
  ('box', 'all', 'quality', '2', '1.0'),
  ('box', 'build_year=2020', 'quality', '2', '1.0');
INSERT INTO results.failure_flow VALUES
  ('box', 'all', 'all', '2020-01-01', 'false', '3', '0.34223134839151265', '876.6', '180.77599431009477', '2561.797190978707', NULL, NULL, NULL, NULL),
  ('box', 'all', 'all', '2020-02-01', 'false', '0', '0.34496919917864477', '0.0', '0.0', '1069.3358893770753', NULL, NULL, NULL, NULL),
  ('box', 'all', 'all', '2020-03-01', 'true', '1', '0.010951403148528405', '9131.25', '231.18323415654714', '50876.06871351081', NULL, NULL, NULL, NULL);
INSERT INTO results.failure_rates VALUES
  ('box', 'all', 'all', '4', '0.6981519507186859', '572.9411764705882', '0.27069177814698114', '5824.797245321934', NULL, NULL, NULL, NULL, '0', NULL, NULL, NULL, NULL, NULL, NULL),
  ('box', 'all', 'axle_box', '2', '0.6981519507186859', '286.4705882352941', '3.6776234349622585e-10', '8888.202279789788', NULL, NULL, NULL, NULL, '0', NULL, NULL, NULL, NULL, NULL, NULL),
  ('box', 'all', 'wheelset', '2', '0.6981519507186859', '286.4705882352941', '33.40613938676217', '1048.7698441317764', NULL, NULL, NULL, NULL, '0', NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO results.mean_cumulative_failures VALUES
  ('box', 'all', '0', '0.0', '5', '0.0', NULL, NULL, '0.0'),
  ('box', 'all', '10', '0.32854209445585214', '5', '0.0', NULL, NULL, '0.0'),
  ('box', 'all', '20', '0.6570841889117043', '5', '0.0', NULL, NULL, '0.0');
INSERT INTO results.failure_forecasts VALUES
  ('box', 'all', '3', '4', '4.019285798869514', '0.0', '27.0', '2.864705882352941', '0.7', 'few_batches', 'unseen_season'),
  ('box', 'all', '6', '4', '8.402306984566644', '0.0', '71.0', '5.729411764705882', '0.7', 'few_batches', 'unseen_season'),
  ('box', 'all', '12', '4', '16.78352417660308', '0.0', '162.0', '11.458823529411765', '0.7', 'few_batches', 'unseen_season');
INSERT INTO results.forecasts VALUES
  ('box', 'all', '3', 'exponential', '2', '1.436144882562345', '0.0', '2.0', '1.287971009313395', '0.0', '2.0', 'true', NULL, 'ok'),
  ('box', 'all', '6', 'exponential', '2', '1.8687463330291672', '2.0', '2.0', '1.6551165317916428', '0.0', '2.0', 'true', NULL, 'ok'),
  ('box', 'all', '12', 'exponential', '2', '2.0', '2.0', '2.0', '1.8768782172009375', '0.0', '2.0', 'true', NULL, 'ok');
INSERT INTO results.car_risks VALUES
  ('box', '3', '1', 'A', 'all', '60.0', '0.6340160239', '0.022837888616864904', '1.0', 'true', '1.0051657276794674', 'nothing sets it apart from the fleet', '[{"reason": "average"}]'),
  ('box', '3', '2', 'B', 'all', '60.0', '0.6340160239', '0.022837888616864904', '1.0', 'true', '1.0051657276794674', 'nothing sets it apart from the fleet', '[{"reason": "average"}]'),
  ('box', '3', '3', 'C', 'all', '60.0', '0.63376393668', '0.022843995481647398', '1.0', 'true', '1.004477171755289', 'nothing sets it apart from the fleet', '[{"reason": "average"}]');
INSERT INTO results.car_chances VALUES
  ('box', '3', '1', 'A', '0.6340160239', '1.0051657276794674', NULL, NULL),
  ('box', '3', '2', 'B', '0.6340160239', '1.0051657276794674', NULL, NULL),
  ('box', '3', '3', 'C', '0.63376393668', '1.004477171755289', NULL, NULL);
INSERT INTO results.repair_demand VALUES
  ('box', 'all', '3', '4', '4.9830649023142355', '0.0', '28.0', NULL, NULL, '1.4876100020511362', 'false', '3', 'unseen_season'),
  ('box', 'all', '6', '4', '9.578996214654907', '0.0', '59.0', NULL, NULL, '1.4876100020511362', 'false', '3', 'unseen_season'),
  ('box', 'all', '12', '4', '18.252037524122215', '0.0', '131.0', NULL, NULL, '1.4876100020511362', 'false', '3', 'unseen_season');
INSERT INTO results.rate_factors VALUES
  ('box', 'plant', 'North', '1', '1', '1.0003574112359823', '0.8669497606977943', '1.1542940497605034'),
  ('box', 'plant', 'South', '2', '1', '0.9996721490918058', '0.8765938116888378', '1.140031326190293');
INSERT INTO results.monthly_rates VALUES
  ('box', '2020-01-01', 'false', '1', '0.34223134839151265', '292.2', NULL, NULL, NULL),
  ('box', '2020-02-01', 'false', '0', '0.34496919917864477', '0.0', '499.5614432606', '0.0', '2029.1666666666667'),
  ('box', '2020-03-01', 'false', '1', '0.010951403148528405', '9131.25', '361.03412972475587', '0.0', '9131.25');
INSERT INTO results.comparisons VALUES
  ('box', 'build_year=2020', 'build_year', '2', '2.0', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, 'false', 'undecided', 'no_peers', NULL, NULL, NULL, NULL, 'There is no verdict, because there are no other cars to compare it with.', 'no_peers', '[{"reason": "no_peers"}]', NULL, NULL, '2', NULL, '5', '2');
INSERT INTO results.alerts VALUES
  ('stale_feed', NULL, NULL, 'The feed is stale: its latest fault record is of 2020-03-01 (days ago: 2,489). The figures say nothing about the time since.', '{"latest": "2020-03-01", "days": 2489}');
INSERT INTO history.cohorts VALUES
  ('2020-03-01', 'box', 'all', 'all', '1', 'days', '5', '2', '3', '220.0', '0', '0', '0.0', '60.0', 'mixed', NULL, NULL, NULL, NULL, NULL, NULL, '0', '1'),
  ('2020-03-01', 'box', 'build_year=2020', 'build_year', '2', 'days', '5', '2', '3', '220.0', '0', '0', '0.0', '60.0', 'mixed', '2020', NULL, NULL, NULL, NULL, NULL, '0', '1');
INSERT INTO history.fits VALUES
  ('2020-03-01', 'box', 'all', 'exponential', 'true', 'ok', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, '0.009090909090909096', '0.001511631757269968', '0.0280712259721254', '-11.400960731584831', '24.801921463169663', 'false', NULL, NULL, 'With so few failures, go by the bounds and not the estimates.', '1'),
  ('2020-03-01', 'box', 'build_year=2020', 'exponential', 'true', 'ok', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, '0.009090909090909096', '0.001511631757269968', '0.0280712259721254', '-11.400960731584831', '24.801921463169663', 'false', NULL, NULL, 'With so few failures, go by the bounds and not the estimates.', '1');
INSERT INTO history.indicators VALUES
  ('2020-03-01', 'box', 'all', 'exponential', 'mean_life', NULL, '109.99999999999994', '35.623666775116824', '661.5367765268551', 'true', 'ok', '1'),
  ('2020-03-01', 'box', 'all', 'exponential', 'gamma_life', '90.0', '11.589656722360886', '3.7533279010488823', '69.69985590148565', 'false', 'ok', '1'),
  ('2020-03-01', 'box', 'all', 'exponential', 'gamma_life', '95.0', '5.642262382630561', '1.8272552270600717', '33.93240062658324', 'false', 'ok', '1');
INSERT INTO history.fit_tests VALUES
  ('2020-03-01', 'box', 'all', 'exponential', 'kolmogorov', '0.16107056529873873', '1.3580986393225507', NULL, NULL, '0.0720329466364597', '30.0', NULL, 'Its table does not hold when censoring leaves few lives at the oldest ages.', '1'),
  ('2020-03-01', 'box', 'all', 'exponential', 'kolmogorov_calibrated', NULL, NULL, NULL, NULL, NULL, NULL, NULL, 'It needs 3 failures or more.', '1'),
  ('2020-03-01', 'box', 'build_year=2020', 'exponential', 'kolmogorov', '0.16107056529873873', '1.3580986393225507', NULL, NULL, '0.0720329466364597', '30.0', NULL, 'Its table does not hold when censoring leaves few lives at the oldest ages.', '1');
INSERT INTO history.components VALUES
  ('2020-03-01', 'box', 'all', 'axle_box', '2', '1.0', '35.0', '7.0710678118654755', NULL, NULL, '0.4666666666666667', '0.0', '60.0', 'false', 'exponential', 'ok', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, '0.009090909090909096', '0.001511631757269968', '0.0280712259721254', NULL, '109.99999999999994', '35.623666775116824', '661.5367765268551', 'true', '1'),
  ('2020-03-01', 'box', 'build_year=2020', 'axle_box', '2', '1.0', '35.0', '7.0710678118654755', NULL, NULL, '0.4666666666666667', '0.0', '60.0', 'false', 'exponential', 'ok', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, '0.009090909090909096', '0.001511631757269968', '0.0280712259721254', NULL, '109.99999999999994', '35.623666775116824', '661.5367765268551', 'true', '1');
INSERT INTO history.forecasts VALUES
  ('2020-03-01', 'box', 'all', '3', 'exponential', '2', '1.436144882562345', '0.0', '2.0', '1.287971009313395', '0.0', '2.0', 'true', NULL, 'ok', '1'),
  ('2020-03-01', 'box', 'all', '6', 'exponential', '2', '1.8687463330291672', '2.0', '2.0', '1.6551165317916428', '0.0', '2.0', 'true', NULL, 'ok', '1'),
  ('2020-03-01', 'box', 'all', '12', 'exponential', '2', '2.0', '2.0', '2.0', '1.8768782172009375', '0.0', '2.0', 'true', NULL, 'ok', '1');
