-- The mileage on a day of a life: on the line between the readings around that day, or past the
-- last reading at the daily run. `place` is that of the last reading up to the day.
CREATE OR REPLACE TEMP MACRO km_from(days, kms, km_per_day, day, place) AS
    kms[place] + (day - days[place])
    * coalesce((kms[place + 1] - kms[place]) / (days[place + 1] - days[place]), km_per_day);

CREATE OR REPLACE TEMP MACRO km_on_day(days, kms, km_per_day, day) AS
    km_from(days, kms, km_per_day, day, len(list_filter(days, lambda read: read <= day)));
