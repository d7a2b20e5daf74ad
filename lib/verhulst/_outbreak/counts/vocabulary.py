"""What column names and labels mean, in the languages that counts are most often published in.

Names only break ties that the data leave open. A file in another language still reads, given its column.
"""

import re
import unicodedata
from functools import lru_cache

_LETTERS = str.maketrans({"ø": "o", "ł": "l", "ı": "i", "đ": "d", "æ": "ae", "œ": "oe", "ð": "d", "þ": "th"})

# A word that ends in * is a stem. Chinese, Japanese and Korean words match anywhere in a name.
_WORDS = {
    "cases": "case cases confirm* conf numconf infect* casi caso casos cas cazuri fall falle faelle "
    "fallzahl* bestatigt* "
    "infekt* infiz* contagi* gevallen besmet* przypad* zakaz* nakaz* pripad* potvr* vaka* tapau* tartun* tilfel* "
    "tilfael* smitt* bekraft* bekraeft* kasus eset* случа* заболе* зараж* выявл* подтв* випад* κρουσ* "
    "确诊 確診 病例 感染 陽性 확진",
    "positives": "positiv* positif* positief pozit* reported count counts incidence",
    "deaths": "death* dead died fatal* tot tote todes* verstorb* gestorb* deces dc deced* morti mort morts muert* "
    "fallec* defunc* obito* mortes overled* deceased zgon* umrti* doda avlid* dode vefat* умер* смерт* 死 사망",
    "other": "recover* geheilt* genes* guarit* dimess* gueri* recuper* curad* vylec* выздор* active attual* actif* "
    "activ* aktiv* ativo* test* tampon* prueba* hosp* osped* ricover* icu uci intensiv* rea vaccin* vacun* impf* "
    "negativ* 现有 isolam* discharg* admission* variazione 治愈 検査 退院 입원",
    "doubtful": "suspect* sospe* suspeit* probabl* verdacht*",
    "derived": "cfr inz* per pro rate* ratio percent* pct share smooth* avg average mean rolling ma incidenza "
    "incidencia tasa taux million* 100k 100000 sieben 7 14 pop popul* einwohner* poblaci* popola* abitanti "
    "lat latitud* long lon lng longitud* index rank 人口",
    "code": "id cod code* codi* codmun coduf reg pruid fips uid iso ags nuts kod ibge gkz age dep sex sexe",
    "running": "cum cumul* cumsum kumul* acumul* accumul* skumul* kumuliert cumulati* накоп* 累计 累計 累積 누적",
    "total": "total* totaal sum summe somme gesamt* insgesamt celk* razem suma ogolem toplam yhteensa всего "
    "итого 合計 合计 합계",
    "all": "all overall both national nationwide world alle tous toutes ensemble todos todas tutti ambos 全国 전국",
    "new": "new daily weekly incident increase neu neue neuinf* taglich taeglich nuovi nuove nuevos nuevas novos "
    "novas nouveaux nouvelles nieuwe nye nya nowe novych diari* giornal* quotid* dzien* yeni gunluk новых новые "
    "新增 新規 신규",
    "filler": "number num no n of anzahl anz numero nombre nb de di aantal antal liczba pocet sayisi covid covid19 19 "
    "value values the zahl lab",
    "date": "date dates datum data fecha jour dato dag tarih paiva* tanggal meldedat* time timestamp zeit дата "
    "ημερομ* 日期 日付 날짜",
    "day": "day days t tag giorno dia jour den gun день 日",
    "week": "week* wk woche* kw kalenderwoche meldewoche semaine semana settimana vecka uge uke tyden tydzien "
    "epiweek isoweek period неделя 週 周",
    "month": "month monat mois mes mese maand месяц 月",
    "year": "year yr jahr meldejahr annee anno ano jaar rok ar год 年",
    "place": "region* countr* state* provin* county location* area* place city district* canton* land bundesland* "
    "pais pays stato estado comun* ccaa depart* municip* gemeente* kraj prefect* entity territor* регион*",
    "remark": "note notes nota* comment* remark* bemerk* source* quelle fuente fonte url version update*",
    "topic": "disease* krankheit maladie enfermedad pathogen* indicator* indikator variable metric measure status",
    "large place": "countr* state* provin* bundesland* pais pays estado",
    "small place": "county city district* municip* gemeente* admin",
}


def _plain(text: str) -> str:
    letters = unicodedata.normalize("NFKD", text.casefold())
    return unicodedata.normalize("NFC", re.sub("[\u0300-\u036f]", "", letters)).translate(_LETTERS)


def fold(text: str) -> str:
    """A name without its case, accents, spaces or punctuation."""
    if re.search("[ÃÂ][\x80-¿]", text):  # UTF-8 that was once read as Latin-1
        text = text.encode("latin-1", "ignore").decode("utf-8", "ignore")
    return re.sub(r"[\W_]", "", _plain(text)) or text.strip()


def words(name: str) -> list[str]:
    """``AnzahlFälle7Tage`` as anzahl, falle, 7, tage."""
    spaced = re.sub(r"(?<=[a-zà-ÿ])(?=[A-Z])", " ", name.replace("%", " percent "))
    return re.findall(r"100k|\d+|[^\W\d_]+", _plain(spaced))


def _pattern(entries: str) -> re.Pattern[str]:
    parts = (f".*{w}.*" if ord(w[0]) > 0x2E80 else w.replace("*", ".*") for w in _plain(entries).split())
    return re.compile("|".join(parts))


_PATTERNS = {meaning: _pattern(entries) for meaning, entries in _WORDS.items()}
_PATTERNS["cases"] = re.compile(
    f"(?!fallec)(?:{_PATTERNS['cases'].pattern}|neuinf.*|.*cases|.*(?<!todes)fa?e?lle)"
)


@lru_cache(maxsize=4096)
def meanings(name: str) -> frozenset[str]:
    """All that the words of a name suggest, with ``unknown`` if one of them suggests nothing."""
    found: set[str] = set()
    each = [
        {meaning for meaning, pattern in _PATTERNS.items() if pattern.fullmatch(word)} or {"unknown"}
        for word in words(name[:200])
    ]
    for word, says, after in zip(words(name[:200]), each, [*each[1:], None], strict=False):
        found |= {"unknown"} if word in ("new", "neu") and after == {"unknown"} else says  # New York
    if "tot" in words(name[:200]) and "cases" in found:  # short for total, not German for dead
        found = found - {"deaths"} | {"total"}
    return frozenset(found)
