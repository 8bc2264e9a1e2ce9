"""What a column's heading means, in English or Spanish."""

import re
import unicodedata
from functools import lru_cache

# In order of precedence: "casos activos" is active cases, not cases.
_MEASURES = {
    "active": "active activos activo",
    "recovered": "recovered recoveries recuperados recuperadas",
    "deaths": "deaths death dead deceased fallecidos fallecidas fallecimientos muertes muertos "
    "decesos defunciones",
    "cases": "cases case casos confirmed confirmados contagios contagiados infections",
}
_DAILY = set("new daily weekly nuevos nuevas diarios diarias diario semanales incidence".split())
_TOTAL = set("total totals totales cumulative cum acumulado acumulados acumuladas running".split())
_FILLER = set(
    "de of n no number numero cantidad count covid covid19 19 reported reportados".split()
)
_PLACES = set(
    "place location area country region province state county city town district admin2 name "
    "lugar pais provincia estado comuna ciudad municipio localidad departamento nombre".split()
)


@lru_cache(maxsize=4096)
def plain(text: str) -> str:
    """Lower-case words without accents or punctuation."""
    letters = unicodedata.normalize("NFKD", text.replace("º", " ").replace("°", " ")).casefold()
    bare = "".join(char for char in letters if not unicodedata.combining(char))
    return " ".join(re.findall(r"[^\W_]+", bare))


def words(heading: object) -> set[str]:
    return set(plain(re.sub(r"(?<=[a-z]{2})(?=[A-Z][a-z])", " ", str(heading)[:200])).split())


def mentions(heading: object) -> str | None:
    """The measure that a heading names, whatever else it says."""
    found = words(heading)
    return next((name for name, known in _MEASURES.items() if found & set(known.split())), None)


def meaning(heading: object) -> tuple[str, str] | None:
    """The measure, and "daily", "cumulative" or "" if the heading does not say.

    One unknown word rules a column out, since it may be a rate, a mean or a part of the total.
    """
    found, measure = words(heading), mentions(heading)
    known = {word for names in _MEASURES.values() for word in names.split()}
    if measure is None or found - known - _DAILY - _TOTAL - _FILLER or "%" in str(heading):
        return None
    if found & _DAILY:  # the Ministry's "casos nuevos totales" are a day's
        return measure, "daily"
    return measure, "cumulative" if found & _TOTAL or found == {"confirmed"} else ""


def date_rank(heading: object) -> int:
    """How surely this is the column of dates: 0 if it is not."""
    found = words(heading)
    if found & {"date", "fecha", "daterep", "dates", "fechas"}:
        return 3 if len(found) == 1 else 2
    return int(bool(found) and found <= {"day", "dia", "week", "ending", "semana", "time"})


def is_place(heading: object) -> bool:
    found = words(heading)
    return bool(found) and found <= _PLACES | {"de", "of"}
