"""Every published table, defined once.

The Arrow schemas, the DuckDB tables, the checks before publishing and docs/columns.md follow from
these definitions. Names are promised to users: add to them, but never rename or remove one.
"""

from returnlevels.storage.definition import Column, Table

_STATION_ID = Column("station_id", "VARCHAR", "The station's id at its source")
_ANALYSIS = Column("analysis", "VARCHAR", "The name of the analysis")
_DURATION = Column(
    "duration", "VARCHAR", "`1d` is an observing day, `24h` any 24 hours, `peak` an instant"
)
_SERIES = (_STATION_ID, _ANALYSIS, _DURATION)
_MODEL = (
    Column("distribution", "VARCHAR", "Such as `ev1`, `ev2` or `gev`"),
    Column("method", "VARCHAR", "Such as `moments`, `lmoments`, `mle` or `pooled`"),
)
_PERIOD = Column("return_period", "DOUBLE", "Years; the level is passed with chance 1/this a year")
_NAME = Column("name", "VARCHAR", "The station's name")
_PLACE = (
    Column("country", "VARCHAR", "FIPS code: GM is Germany, AS Australia", optional=True),
    Column("state", "VARCHAR", "State or province code", optional=True),
    Column("latitude", "DOUBLE", "Degrees north", optional=True),
    Column("longitude", "DOUBLE", "Degrees east", optional=True),
    Column("elevation_m", "DOUBLE", "Metres above sea level", optional=True),
)
_SPAN = (
    Column("first_date", "DATE", "The first day with a value", optional=True),
    Column("last_date", "DATE", "The last day with a value", optional=True),
)
_UNIT = Column("unit", "VARCHAR", "Metric; a file's own, or empty, where it cannot be converted")
_HOURS = Column("duration_hours", "DOUBLE", "The duration in hours")
_N_YEARS = Column("n_years", "INTEGER", "Years of record that are fitted")
_LEVEL = Column("level", "DOUBLE", "The return level, as the gauge observes it")
_BOUNDS = (
    Column("lower", "DOUBLE", "The lower end of the level's interval", optional=True),
    Column("upper", "DOUBLE", "The upper end of the level's interval", optional=True),
)
_CONFIDENCE = Column("confidence", "DOUBLE", "The chance that the interval holds the true level")
_DESIGN_LEVEL = Column("design_level", "DOUBLE", "The level to design for: level × interval_factor")
_FACTOR = Column(
    "interval_factor", "DOUBLE", "Corrects for storms split between readings; 1 if none is needed"
)
_RECOMMENDED = Column("recommended", "BOOLEAN", "Whether this is the model of `design_values`")
_NEIGHBOURS = (
    Column("neighbours", "INTEGER", "Nearby stations that informed the fit"),
    Column("neighbour_weight", "DOUBLE", "How much they counted, from 0 to 1"),
)
_WARNINGS = Column("warnings", "VARCHAR", "What to know before use, in sentences; empty if nothing")

DESIGN_VALUES = Table(
    "design_values",
    "The recommended level of each series and return period. Most people need only this table",
    key=(*_SERIES, _PERIOD),
    others=(
        _DESIGN_LEVEL,
        Column("design_lower", "DOUBLE", "lower × interval_factor", optional=True),
        Column("design_upper", "DOUBLE", "upper × interval_factor", optional=True),
        _UNIT,
        _LEVEL,
        *_BOUNDS,
        _CONFIDENCE,
        _FACTOR,
        _HOURS,
        Column(
            "design_intensity", "DOUBLE", "design_level an hour, for rain and snow", optional=True
        ),
        _NAME,
        *_PLACE,
        _N_YEARS,
        *_MODEL,
        *_NEIGHBOURS,
        _WARNINGS,
    ),
)
RETURN_LEVELS = Table(
    "return_levels",
    "The level of each series, model and return period. A failed fit has no rows",
    key=(*_SERIES, *_MODEL, _PERIOD),
    others=(
        _HOURS,
        _LEVEL,
        *_BOUNDS,
        _CONFIDENCE,
        _UNIT,
        _FACTOR,
        Column("intensity", "DOUBLE", "level an hour, for rain and snow", optional=True),
        _RECOMMENDED,
    ),
)
IDF_CURVES = Table(
    "idf_curves",
    "Design intensity = coefficient × hours^exponent, where rain or snow has several durations",
    key=(_STATION_ID, _ANALYSIS, *_MODEL, _PERIOD),
    others=(
        Column("coefficient", "DOUBLE", "The curve's intensity at one hour, in `unit` an hour"),
        Column("exponent", "DOUBLE", "The curve's slope on logarithmic axes"),
        _UNIT,
        Column("shortest_hours", "DOUBLE", "The shortest duration that the curve was fitted to"),
        Column("longest_hours", "DOUBLE", "The longest duration that the curve was fitted to"),
        _RECOMMENDED,
    ),
)
FITS = Table(
    "fits",
    "Each model fitted to each series that is long enough",
    key=(*_SERIES, *_MODEL),
    others=(
        _N_YEARS,
        Column("location", "DOUBLE", "μ, in the data's own sign", optional=True),
        Column("scale", "DOUBLE", "σ", optional=True),
        Column("shape", "DOUBLE", "ξ; above 0 is a heavy tail", optional=True),
        Column("log_likelihood", "DOUBLE", "Empty if a value is out of range", optional=True),
        Column("aic", "DOUBLE", "Akaike's information criterion", optional=True),
        Column("status", "VARCHAR", "`ok`, or what happened instead"),
        _RECOMMENDED,
        *_NEIGHBOURS,
    ),
)
FIT_PARAMETERS = Table(
    "fit_parameters",
    "Parameters beyond location, scale and shape",
    key=(*_SERIES, *_MODEL, Column("parameter", "VARCHAR", "The parameter's name")),
    others=(Column("value", "DOUBLE", "The parameter's value"),),
)
FIT_TESTS = Table(
    "fit_tests",
    "Tests of each fit. Those of the series itself stand under the recommended model",
    key=(*_SERIES, *_MODEL, Column("test", "VARCHAR", "Such as `anderson_darling` or `kappa`")),
    others=(
        Column("statistic", "DOUBLE", "Empty where it is infinite", optional=True),
        Column("p_value", "DOUBLE", "Allows for the fitting; under 0.05 rejects at the 5% level"),
    ),
)
ANNUAL_MAXIMA = Table(
    "annual_maxima",
    "The maximum or minimum of each year with any value; for moving windows, each distinct peak",
    key=(
        *_SERIES,
        Column("year", "INTEGER", "The year in which a fixed window ends, or that of a peak"),
        Column("date", "DATE", "The last day of the extreme", optional=True),
    ),
    others=(
        Column("value", "DOUBLE", "As observed, in the unit of the series"),
        Column("days_present", "INTEGER", "Days of the window that have a value", optional=True),
        Column("weight", "DOUBLE", "Years that the value stands for; 0 if it is left out"),
        Column("used", "BOOLEAN", "Whether the value is fitted"),
        Column("reason", "VARCHAR", "Why it is left out", optional=True),
        Column("plotting_position", "DOUBLE", "1 − 1/T, from the value's rank", optional=True),
    ),
)
PEAKS = Table(
    "peaks",
    "The independent peaks that the `peaks` method fits; empty unless such a model is chosen",
    key=(*_SERIES, Column("date", "DATE", "The last day of the peak")),
    others=(Column("value", "DOUBLE", "As observed, in the unit of the series"),),
)
SERIES = Table(
    "series",
    "Each sample of extremes, long enough to fit or not",
    key=_SERIES,
    others=(
        _HOURS,
        _UNIT,
        _N_YEARS,
        *_SPAN,
        Column("first_month", "INTEGER", "The month in which its years start"),
        _FACTOR,
        Column("mann_kendall", "DOUBLE", "The statistic of the test for a trend", optional=True),
        Column("trend_p_value", "DOUBLE", "That test's p-value", optional=True),
        Column("trend_slope", "DOUBLE", "Sen's slope, in `unit` a year", optional=True),
        Column("pettitt", "DOUBLE", "The statistic of the test for a break", optional=True),
        Column("break_p_value", "DOUBLE", "That test's p-value", optional=True),
        Column("break_year", "INTEGER", "The likeliest year of a break", optional=True),
        _WARNINGS,
        Column("settings_checksum", "VARCHAR", "Changes with any setting that bears on the series"),
    ),
)
STATIONS = Table(
    "stations",
    "Each selected station",
    key=(_STATION_ID,),
    others=(
        _NAME,
        Column("source", "VARCHAR", "The agency, or `file`"),
        *_PLACE,
        *_SPAN,
        Column("retrieved_at", "TIMESTAMP", "When its copy was downloaded, in UTC", optional=True),
        Column("checksum", "VARCHAR", "SHA-256 of the unpacked copy", optional=True),
        Column("origin", "VARCHAR", "The download or file that it came from", optional=True),
    ),
)
ANALYSES = Table(
    "analyses",
    "The settings of each analysis, as docs/settings.md explains them",
    key=(_ANALYSIS,),
    others=(
        Column("element", "VARCHAR", "What is measured"),
        Column("extreme", "VARCHAR", "`max` or `min`"),
        Column("window_type", "VARCHAR", "`fixed` or `moving`"),
        Column("unit", "VARCHAR", "The element's metric unit"),
        Column("durations", "VARCHAR[]", "Empty for the default"),
        Column("bins", "VARCHAR", "`moving` totals or `fixed` bins"),
        Column("season", "INTEGER[]", "Its months; empty for whole years"),
        Column("first_month", "INTEGER", "Empty for the default; see `series`", optional=True),
        Column("interval_factor_rule", "VARCHAR", "`hershfield`, `weiss` or a number"),
        Column("min_years", "INTEGER", "Usable years that a series needs"),
        Column("min_coverage", "DOUBLE", "The share of its days that a window needs"),
        Column("min_peak_season_coverage", "DOUBLE", "The same for the months of its extremes"),
        Column("keep_above_percentile", "DOUBLE", "Above this an incomplete window still counts"),
        Column("models", "VARCHAR[]", "Those fitted, as distribution/method"),
        Column("fixed_shape", "DOUBLE", "The shape of `ev2`/`fixed_shape`"),
        Column("peaks_per_year", "DOUBLE", "For the `peaks` method"),
        Column("peak_separation_days", "INTEGER", "For the `peaks` method"),
        Column("return_periods", "DOUBLE[]", "In years"),
        _CONFIDENCE,
        Column("interval_type", "VARCHAR", "`simulated`, or `eccc` for `ev1`/`moments`"),
        Column("plotting_formula", "VARCHAR", "`gringorten`, `cunnane` or `weibull`"),
    ),
)
PROBLEMS = Table(
    "problems",
    "What a person should know, and why any station has no design values",
    key=(
        _STATION_ID._replace(comment="Empty if it concerns the whole run", optional=True),
        Column("kind", "VARCHAR", "Such as `too_short`, `failed_quality_control` or `stale`"),
        _ANALYSIS._replace(optional=True),
        Column("message", "VARCHAR", "In plain words"),
    ),
)
CHANGES = Table(
    "changes",
    "Design values that moved since the release before",
    key=(*_SERIES, _PERIOD),
    others=(
        Column("previous_level", "DOUBLE", "`level` in the release before"),
        _LEVEL,
        Column("previous_design_level", "DOUBLE", "`design_level` in the release before"),
        _DESIGN_LEVEL,
        Column(
            "cause",
            "VARCHAR",
            "The first that applies of `settings`, `revised_data`, `new_data`, `product_version` "
            "and `neighbours`",
        ),
    ),
)
RUNS = Table(
    "runs",
    "This run, and the earlier ones that published",
    key=(Column("release_id", "VARCHAR", "The name of the release's folder"),),
    others=(
        Column("started_at", "TIMESTAMP", "UTC"),
        Column("finished_at", "TIMESTAMP", "UTC"),
        Column("stations_selected", "INTEGER", "Rows of `stations`"),
        Column("stations_published", "INTEGER", "Stations with design values"),
        Column("stations_parsed", "INTEGER", "Stations that were new, changed or read anew"),
        Column("stations_stale", "INTEGER", "Stations whose last good copy was used"),
        Column("stations_failed", "INTEGER", "Stations with no copy that could be read"),
        Column("product_version", "VARCHAR", "The version of returnlevels"),
        Column("format_version", "INTEGER", "The version of the release's format"),
    ),
)

TABLES = {
    table.name: table
    for table in (
        DESIGN_VALUES, RETURN_LEVELS, IDF_CURVES, FITS, FIT_PARAMETERS, FIT_TESTS, ANNUAL_MAXIMA,
        PEAKS, SERIES, STATIONS, ANALYSES, PROBLEMS, CHANGES, RUNS,
    )
}  # fmt: skip
