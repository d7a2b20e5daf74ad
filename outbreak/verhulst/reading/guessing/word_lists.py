"""The words of column names and labels, by meaning, in the languages that counts are most often published in.

A * at the start or end of a word stands for any letters. Chinese, Japanese and Korean words match anywhere in a
name. Case and accents do not matter. A word may have several meanings. The lists are not complete.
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
    "positives": "positiv* positif* positief pozit* reported count counts incidence detections ill sick",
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
        discharg* admission* adm variazione 治愈 検査 退院 입원
    """,
    # Cases that are not confirmed.
    "doubtful": "suspect* sospe* suspeit* probabl* verdacht*",
    # Numbers that are not counts: rates, averages, populations, coordinates.
    "derived": """
        cfr inz* per pro rate* ratio percent* pct share smooth* avg average mean rolling
        ma incidenza incidencia tasa taux million* 100k 100000 sieben 7 14 pop popul*
        einwohner* poblaci* popola* abitanti lat latitud* long lon lng longitud* index
        rank positivity prop proportion 人口
    """,
    # Numbers that identify a place or a group.
    "code": """
        id cod code* codi* codmun coduf reg pruid fips uid iso ags nuts kod ibge gkz age
        dep sex sexe
    """,
    # How it is counted. Unlike these, a total may be over places rather than over time.
    "running": """
        cum cumul* cumsum ytd kumul* acumul* accumul* skumul* kumuliert cumulati* накоп* 累计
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
        new daily weekly inc incident incidence increase neu neue neuinf* taglich taeglich nuovi nuove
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
        uke tyden tydzien epiweek isoweek mmwrweek yearweek yrwk epiwk period неделя 週 周
    """,
    "month": "month monat mois mes mese maand месяц 月",
    "year": "year yr jahr meldejahr annee anno ano jaar rok ar год 年",
    "hour": "hour hours hr hrs minute minutes seconds stunden heures horas",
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
        metric measure status target
    """,
    # The name of a small place may recur in several large ones.
    "large place": "countr* state* provin* bundesland* pais pays estado",
    "small place": "county city district* municip* gemeente* admin",
}

# Finer shades, each of which one rule asks about. They have no say in which column is the cases.
# Up to three words in a row also match as one: "asof" is as_of, and "notacase" is "Not a case".
WORDS_BY_HINT = {
    # Which date a column holds.
    "start": """
        *start* begin* commenc* from ini inicio inicial debut anfang von desde
        inizio начал*
    """,
    "end": "end ends ending ended *enddate weekend* to until through fin ende bis hasta fim",
    "vintage": "asof issue issued version vintage snapshot datenstand stand",
    "stamp": "*update* extract* download* retriev* modif* cutoff",
    "onset": "onset* symptom* sintoma* sinpri erkrankung* prodrom*",
    "birth": "dob birth* born geburt* nacimiento nascimento naissance",
    # The calendar of the weeks. "Epidemiological" usually means MMWR's, but some publishers use ISO's.
    "mmwr": "mmwr* cdc",
    "iso": "iso isoweek isoyear kw kalenderwoche meldewoche",
    "epidemiological": "epi epiweek epiwk epiyear epidemiolog* ew se sem",
    # The kind of count. A periodic word may describe the bulletin as well as its numbers.
    "periodic": "daily weekly taglich taeglich diari* giornal* quotid* dzien* gunluk",
    "current period": "currentweek thisweek perweek perday permonth",
    "restarts": "ytd yeartodate seasontodate",
    "level": """
        od absorb* abs optical density biomass fluorescen* lumines* rfu rlu cfu turbid*
        confluen* weight mass height length diameter
    """,
    # The columns of a line list.
    "identifier": """
        id caseid pid uid uuid serial sn record row caseno casenum casenumber casenr
        patient patientid mrn name nr folio
    """,
    "one person": "caseid caseno casenum casenumber casenr patient patientid mrn",
    "group": "age alter edad idade sex sexe sexo gender geschlecht race town village ward parish facility",
    "person": """
        age alter edad idade sex sexe sexo gender geschlecht onset* outcome patient* dob
        caseid caseno casenumber occupation symptom* sintoma*
    """,
    "measurement": """
        age alter edad idade weight wt kg peso poids gewicht height ht cm talla bmi temp
        temperature ct lat latitud* lon long longitud* zip postcode phone generation delay
        duration stay los dose doses
    """,
    "not a case": "notacase noncase discard* descart* ruledout negativ*",
    # Labels and flags.
    "also a place": "somme suma",
    "subtotal": "subtotal* zwischensumme soustotal",
    "disease": "disease* krankheit maladie enfermedad pathogen*",
    "unfinished": "partial* incomplet* unfinished inprogress parcial* unvollst*",
    "days covered": "days ndays daysreported numdays",
    "finished": "complete iscomplete finished full vollst*",
}
