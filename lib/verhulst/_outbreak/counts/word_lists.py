"""The words of column names and labels, by meaning, in the languages that counts are most often published in.

A word that ends in * is a stem. Chinese, Japanese and Korean words match anywhere in a name.
Case and accents do not matter. A word may have several meanings. The lists are not complete.
"""

WORDS_BY_MEANING = {
    # What is counted.
    "cases": """
        case cases confirm* conf numconf infect* casi caso casos cas cazuri fall falle
        faelle fallzahl* bestatigt* infekt* infiz* contagi* gevallen besmet* przypad*
        zakaz* nakaz* pripad* potvr* vaka* tapau* tartun* tilfel* tilfael* smitt*
        bekraft* bekraeft* kasus eset* случа* заболе* зараж* выявл* подтв* випад* κρουσ*
        确诊 確診 病例 感染 陽性 확진
    """,
    # Probably cases, but a name that says cases outright is preferred.
    "positives": "positiv* positif* positief pozit* reported count counts incidence",
    "deaths": """
        death* dead died fatal* tot tote todes* verstorb* gestorb* deces dc deced* morti
        mort morts muert* fallec* defunc* obito* mortes overled* deceased zgon* umrti*
        doda avlid* dode vefat* умер* смерт* 死 사망
    """,
    # Counts of something else: recoveries, active cases, tests, admissions, vaccinations.
    "other": """
        recover* geheilt* genes* guarit* dimess* gueri* recuper* curad* vylec* выздор*
        active attual* actif* activ* aktiv* ativo* test* tampon* prueba* hosp* osped*
        ricover* icu uci intensiv* rea vaccin* vacun* impf* negativ* 现有 isolam*
        discharg* admission* variazione 治愈 検査 退院 입원
    """,
    # Cases that are not confirmed.
    "doubtful": "suspect* sospe* suspeit* probabl* verdacht*",
    # Numbers that are not counts: rates, averages, populations, coordinates.
    "derived": """
        cfr inz* per pro rate* ratio percent* pct share smooth* avg average mean rolling
        ma incidenza incidencia tasa taux million* 100k 100000 sieben 7 14 pop popul*
        einwohner* poblaci* popola* abitanti lat latitud* long lon lng longitud* index
        rank 人口
    """,
    # Numbers that identify a place or a group.
    "code": """
        id cod code* codi* codmun coduf reg pruid fips uid iso ags nuts kod ibge gkz age
        dep sex sexe
    """,
    # How it is counted. Unlike these, a total may be over places rather than over time.
    "running": """
        cum cumul* cumsum kumul* acumul* accumul* skumul* kumuliert cumulati* накоп* 累计
        累計 累積 누적
    """,
    "total": """
        total* totaal sum summe somme gesamt* insgesamt celk* razem suma ogolem toplam
        yhteensa всего итого 合計 合计 합계
    """,
    # The label of a row that covers every group.
    "all": """
        all overall both national nationwide world alle tous toutes ensemble todos todas
        tutti ambos 全国 전국
    """,
    "new": """
        new daily weekly incident increase neu neue neuinf* taglich taeglich nuovi nuove
        nuevos nuevas novos novas nouveaux nouvelles nieuwe nye nya nowe novych diari*
        giornal* quotid* dzien* yeni gunluk новых новые 新增 新規 신규
    """,
    # Words that add nothing, and so do not make a name unknown.
    "filler": """
        number num no n of anzahl anz numero nombre nb de di aantal antal liczba pocet
        sayisi covid covid19 19 value values the zahl lab
    """,
    # Time.
    "date": """
        date dates datum data fecha jour dato dag tarih paiva* tanggal meldedat* time
        timestamp zeit дата ημερομ* 日期 日付 날짜
    """,
    "day": "day days t tag giorno dia jour den gun день 日",
    "week": """
        week* wk woche* kw kalenderwoche meldewoche semaine semana settimana vecka uge
        uke tyden tydzien epiweek isoweek period неделя 週 周
    """,
    "month": "month monat mois mes mese maand месяц 月",
    "year": "year yr jahr meldejahr annee anno ano jaar rok ar год 年",
    # Columns of labels.
    "place": """
        region* countr* state* provin* county location* area* place city district*
        canton* land bundesland* pais pays stato estado comun* ccaa depart* municip*
        gemeente* kraj prefect* entity territor* регион*
    """,
    "remark": """
        note notes nota* comment* remark* bemerk* source* quelle fuente fonte url
        version update*
    """,
    # A column whose labels name what each row counts.
    "topic": """
        disease* krankheit maladie enfermedad pathogen* indicator* indikator variable
        metric measure status
    """,
    # The name of a small place may recur in several large ones.
    "large place": "countr* state* provin* bundesland* pais pays estado",
    "small place": "county city district* municip* gemeente* admin",
}
