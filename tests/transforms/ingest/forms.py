"""Writers of one table in the many forms that owners save it in."""

import csv
import gzip
import io
import json
import zipfile
from dataclasses import dataclass
from datetime import date

import polars as pl
from hypothesis import strategies as st

RUSSIAN = {
    "car_number": "Номер вагона",
    "built_on": "Дата постройки",
    "plant": "Завод-изготовитель",
    "occurred_on": "Дата браковки",
    "fault_code": "Код неисправности 1",
    "fault_code_2": "Код неисправности 2",
    "repair_type": "Вид ремонта",
    "released_on": "Дата ВУ-36/ИСКЛ",
    "station": "Станция отцепки",
    "mileage_km": "Пробег на отцепке",
}
MONTHS = "января февраля марта апреля мая июня июля августа сентября октября ноября декабря"
HEADERS = {
    "ours": str,
    "shouted": lambda name: f" {name.upper().replace('_', '  ')} ",
    "russian": RUSSIAN.get,
}
DATES = {
    "typed": lambda day: day,
    "points": lambda day: f"{day:%d.%m.%Y}",
    "short year": lambda day: f"{day:%d.%m.%y}",
    "1C": lambda day: f"{day:%d.%m.%Y} 0:00:00",
    "with a zone": lambda day: f"{day}T23:30:00+03:00",
    "russian": lambda day: f"{day.day} {MONTHS.split()[day.month - 1]} {day.year} г.",
    "english": lambda day: f"{day:%b %d, %Y}",
    "serial": lambda day: (day - date(1899, 12, 30)).days,
}
WHOLES = {"typed": int, "float": "{}.0".format, "formula": '="{}"'.format, "padded": " {} ".format}
CODES = WHOLES | {"named": "Грение буксы ({})".format}
KILOMETRES = {
    "typed": float,
    "decimal comma": lambda km: f"{km:,.1f}".replace(",", "\xa0").replace(".", ","),
    "grouped": "{:,.1f}".format,
}
REPAIR_TYPES = {
    "typed": int,
    "words": {1: "ДР", 2: "КР", 3: "ТР-1", 4: "ТР-2"}.get,
    "look-alikes": {1: "ДP", 2: "KP", 3: "TP1", 4: "tp 2"}.get,
}


def text(rows, delimiter=",", line_end="\n", quoting=csv.QUOTE_MINIMAL):
    buffer = io.StringIO()
    csv.writer(buffer, delimiter=delimiter, lineterminator=line_end, quoting=quoting).writerows(
        rows
    )
    return buffer.getvalue()


def xlsx(sheets, hidden=(), **options):
    import xlsxwriter

    buffer = io.BytesIO()
    with xlsxwriter.Workbook(
        buffer, {"default_date_format": "dd.mm.yyyy", "strings_to_formulas": False} | options
    ) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for index, row in enumerate(rows):
                sheet.write_row(index, 0, row)
            if name in hidden:
                sheet.hide()
    return buffer.getvalue()


def xls(rows):
    import xlwt

    book, buffer = xlwt.Workbook(), io.BytesIO()
    sheet, dated = book.add_sheet("Лист1"), xlwt.easyxf(num_format_str="DD.MM.YYYY")
    for i, row in enumerate(rows):
        for j, cell in enumerate(row):
            sheet.write(i, j, cell, *([dated] if isinstance(cell, date) else []))
    book.save(buffer)
    return buffer.getvalue()


def ods(rows):
    from odf import opendocument, table
    from odf.text import P

    book, sheet, buffer = (
        opendocument.OpenDocumentSpreadsheet(),
        table.Table(name="T"),
        io.BytesIO(),
    )
    for row in rows:
        line = table.TableRow(parent=sheet)
        for value in row or [None]:
            if isinstance(value, date):
                table.TableCell(parent=line, valuetype="date", datevalue=str(value))
            elif isinstance(value, int | float):
                table.TableCell(parent=line, valuetype="float", value=value)
            elif value is None:
                table.TableCell(parent=line)
            else:
                P(parent=table.TableCell(parent=line, valuetype="string"), text=value)
    book.spreadsheet.addElement(sheet)
    book.write(buffer)
    return buffer.getvalue()


def parquet(rows):
    buffer = io.BytesIO()
    pl.DataFrame(rows[1:], rows[0], orient="row", infer_schema_length=None).write_parquet(buffer)
    return buffer.getvalue()


def json_lines(rows):
    objects = (dict(zip(rows[0], row, strict=True)) for row in rows[1:])
    return "".join(json.dumps(each, default=str) + "\n" for each in objects).encode()


def zipped(members):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return buffer.getvalue()


PACKINGS = {"none": bytes, "gzip": gzip.compress, "zip": lambda data: zipped({"выгрузка": data})}
GRIDS = {"xlsx": lambda rows: xlsx({"Лист1": rows}), "xls": xls, "ods": ods}
RECORDS = {"parquet": parquet, "json lines": json_lines}


@dataclass(frozen=True)
class Form:
    container: str
    packing: str
    encoding: str
    delimiter: str
    line_end: str
    quoting: int
    is_dressed: bool
    headers: str
    dates: str
    wholes: str
    codes: str
    kilometres: str
    repair_types: str

    def write(self, records):
        rows = [[HEADERS[self.headers](name) for name in records[0]]]
        rows += ([self._cell(*item) for item in record.items()] for record in records)
        if self.container in RECORDS:
            return PACKINGS[self.packing](RECORDS[self.container](rows))
        if self.is_dressed:
            title = [["Отчёт за 2024 год"], []]
            rows = [*title, *rows[:2], [], *title, rows[0], *rows[2:], ["Итого:", len(records)]]
        if self.container in GRIDS:
            return PACKINGS[self.packing](GRIDS[self.container](rows))
        written = text(rows, self.delimiter, self.line_end, self.quoting)
        return PACKINGS[self.packing](written.encode(self.encoding))

    def _cell(self, name, value):
        if value is None or name == "plant":
            return value
        if name.endswith("_on"):
            return DATES[self.dates](value)
        if name.startswith("fault_code"):
            return CODES[self.codes](value)
        if name == "mileage_km":
            return KILOMETRES[self.kilometres](value)
        if name == "repair_type":
            return REPAIR_TYPES[self.repair_types](value)
        return WHOLES[self.wholes](int(value))


def _one_of(options):
    return st.sampled_from(list(options))


forms = st.builds(
    Form,
    container=_one_of(["text"] * 4 + [*GRIDS, *RECORDS]),
    packing=_one_of(PACKINGS),
    encoding=_one_of(["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1251", "cp866"]),
    delimiter=_one_of(",;\t|"),
    line_end=_one_of(["\n", "\r\n", "\r"]),
    quoting=_one_of([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
    is_dressed=st.booleans(),
    headers=_one_of(HEADERS),
    dates=_one_of(DATES),
    wholes=_one_of(WHOLES),
    codes=_one_of(CODES),
    kilometres=_one_of(KILOMETRES),
    repair_types=_one_of(REPAIR_TYPES),
)
