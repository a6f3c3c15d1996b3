"""The columns of each input, and the headers under which owners' files have them."""

from dataclasses import dataclass
from typing import Literal

InputName = Literal["cars", "faults", "mileage"]
Kind = Literal[
    "car_number",
    "date",
    "codes",
    "repair_type",
    "km",
    "flag",
    "name",
    "depot",
    "station",
    "railway",
]


@dataclass(frozen=True)
class Field:
    """A column of an input. Of two headers that are both in a file, the earlier one is read."""

    name: str
    kind: Kind
    headers: tuple[str, ...] = ()
    is_required: bool = False


@dataclass(frozen=True)
class Input:
    """One kind of file, named as its folder in the inbox."""

    name: InputName
    fields: tuple[Field, ...]

    @property
    def names(self) -> tuple[str, ...]:
        return tuple(field.name for field in self.fields)


def _field(name: str, kind: Kind, headers: str, *, is_required: bool = False) -> Field:
    return Field(name, kind, tuple(headers.split("; ")), is_required)


_CAR_NUMBER = _field(
    "car_number",
    "car_number",
    "Номер вагона; № вагона; N вагона; Вагон; wagon number; car no; wagon no; car; wagon",
    is_required=True,
)
_TOTAL_KM = "Пробег общий (км); Пробег общий; Общий пробег; Пробег (км); Пробег; mileage"
_LOADED_AND_EMPTY_KM = (
    _field("loaded_km", "km", "Пробег в груженом состоянии (км); Груженый пробег"),
    _field("empty_km", "km", "Пробег в порожнем состоянии (км); Порожний пробег"),
)

CARS = Input(
    "cars",
    (
        _CAR_NUMBER,
        _field(
            "built_on",
            "date",
            "Дата постройки; Дата постройки вагона; Дата изготовления; build date; "
            "date built; built",
            is_required=True,
        ),
        _field(
            "plant",
            "name",
            "Завод-изготовитель; Завод постройки; Изготовитель; Завод; manufacturer; builder",
        ),
        _field("model", "name", "Модель вагона; Модель; car model"),
        _field("car_type", "name", "Род вагона; Тип вагона; wagon type"),
        _field("retired_on", "date", "Дата исключения; Дата списания; retirement date; retired"),
        _field(
            "previous_number",
            "car_number",
            "Номер вагона до перенумерации; Номер до перенумерации; Прежний номер; "
            "Предыдущий номер; Старый номер; old number",
        ),
        _field("observed_from", "date", "Начало наблюдения; Дата покупки; Дата приобретения"),
        _field("observed_to", "date", "Конец наблюдения; Дата продажи"),
    ),
)

FAULTS = Input(
    "faults",
    (
        _CAR_NUMBER,
        _field(
            "occurred_on",
            "date",
            "Дата браковки; Дата отцепки; Дата ВУ-23; Дата перевода в НРП; Дата неисправности; "
            "fault date; failure date",
            is_required=True,
        ),
        _field(
            "fault_code",
            "codes",
            "fault code 1; Код неисправности 1; Код неисправности; Коды неисправностей; "
            "Неисправность 1; Неисправность; Причина отцепки; fault codes",
            is_required=True,
        ),
        _field("fault_code_2", "codes", "Код неисправности 2; Неисправность 2"),
        _field("fault_code_3", "codes", "Код неисправности 3; Неисправность 3"),
        _field("repair_type", "repair_type", "Вид ремонта; Тип ремонта"),
        _field(
            "released_on",
            "date",
            "Дата выхода из ремонта; Дата перевода в РП; Дата ВУ-36/ИСКЛ; Дата ВУ-36; "
            "Выпуск из ремонта; Дата выпуска из ремонта; Дата ремонта; release date",
        ),
        _field("depot", "depot", "Депо ремонта; Ремонтное депо; Ремонтное предприятие; Депо"),
        _field("station", "station", "Станция отцепки; Код станции; Станция"),
        _field("railway", "railway", "Код дороги; Дорога"),
        _field("mileage_km", "km", f"Пробег на отцепке; {_TOTAL_KM}"),
        *_LOADED_AND_EMPTY_KM,
        _field("cancelled", "flag", "canceled; Отменено; Отмена; Признак отмены; Аннулировано"),
    ),
)

MILEAGE = Input(
    "mileage",
    (
        _CAR_NUMBER,
        _field(
            "read_on",
            "date",
            "Дата пробега; Дата показания; Дата операции; Дата и время операции; Дата; "
            "reading date; date",
            is_required=True,
        ),
        _field("mileage_km", "km", _TOTAL_KM, is_required=True),
        *_LOADED_AND_EMPTY_KM,
    ),
)

# In the order of loading.
INPUTS: dict[InputName, Input] = {each.name: each for each in (CARS, FAULTS, MILEAGE)}
