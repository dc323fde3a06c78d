"""The results that ECCC prints in its IDF files, read apart from the code under test."""

import re
from dataclasses import dataclass

IDF_FILES = [
    "idf_v-3.20_2021_03_26_610_ON_6106000_OTTAWA_MACDONALD-CARTIER_INT_L_A.txt",
    "idf_v-3.20_2021_03_26_830_PE_8300301_CHARLOTTETOWN_A.txt",
    "idf_v3-30_2022_10_31_210_YT_2100LRP_DAWSON.txt",
    "idf_v3-30_2022_10_31_701_QC_701S001_QUEBEC_JEAN_LESAGE_INTL.txt",
    "idf_v3-40_2025_12_5_210_YT_2100LRP_DAWSON.txt",
]
DURATIONS = ["5min", "10min", "15min", "30min", "1h", "2h", "6h", "12h", "24h"]
HOURS = [1 / 12, 1 / 6, 1 / 4, 1 / 2, 1, 2, 6, 12, 24]


@dataclass
class Printed:
    """Numbers as text, by duration and then by period."""

    periods: list
    n_years: list
    means: list
    depths: list
    rates: list
    half_widths: list
    coefficients: list
    exponents: list


def idf_text(shared, name):
    return (shared / "data/eccc/idf" / name).read_bytes().decode("latin-1")


def printed(text):
    table_1, table_2a, table_2b, table_3 = re.split(r"Table (?:2a|2b|3) :", text)

    def rows(table, label):
        found = re.findall(rf"^ *{label} (.*)$", table, re.MULTILINE)
        return [re.findall(r"-?\d+\.\d+", row) for row in found]

    duration = r"\d+ (?:min|h)"
    return Printed(
        periods=[int(word) for word in re.search(r"Duration/Durée(.*)#", table_2a)[1].split()],
        n_years=[int(word) for word in re.search(r"# Yrs\.(.*)", table_1)[1].split()],
        means=rows(table_1, "Mean")[0],
        depths=rows(table_2a, duration),
        rates=rows(table_2b, duration),
        half_widths=[re.findall(r"\d+\.\d", row) for row in re.findall(r"\+/-.*", table_2b)],
        coefficients=rows(table_3, r"Coefficient \(A\)")[0],
        exponents=rows(table_3, r"Exponent/Exposant \(B\)")[0],
    )


def digits(values, places=1):
    return [f"{value:.{places}f}" for value in values]
