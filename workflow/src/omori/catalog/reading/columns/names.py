"""The words that people put in headings."""

import re
import unicodedata

# In lower case and without spaces or punctuation. Where a file has several, the earliest here wins.
_NAMES = {
    "id": "id eventid evid publicid eventpublicid unid eqid evtid quakeid cuspid eventidentifier",
    "time": """datetime origindatetime eventdatetime dateandtime origintime timestring timestamp isotime time
        eventtime otime ot timeofday hhmmss hhmmssss hhmm hrmn secofday secondofday secondsofday
        epoch epochtime unixtime unixtimestamp
        decimalyear decimalyears decyear decyr yeardecimal days elapsedtime times t
        fechahora hora heure ora zeit uhrzeit herdzeit tijd tid tími czas saat zaman zamanı waktu jam ώρα
        время 時刻 发震时刻 时间 時間 발생시각 시각""",
    "date": """date origindate eventdate yyyymmdd yyymmdd yymmdd ddmmyyyy mmddyyyy ddmmyy mmddyy
        fecha data datum dato tarih tarihi tanggal tgl ημερομηνία дата 日付 年月日 発生日 日期 날짜""",
    "year": "year yr yyyy yyy yy jahr año année anno yıl tahun год 年",
    "month": "month mon mo mth mm monat mes mois mese ay bulan месяц 月",
    "day": "day dy dd da tag día jour giorno gün день 日",
    "day_of_year": "dayofyear doy jday julianday julday",
    "hour": "hour hours hr hh ho h stunde час 時 时",
    "minute": "minute minutes min mi mn mm m minuto 分",
    "second": "second seconds sec secs ss ssss se sc s sekunde segundo 秒",
    "longitude": """longitude lon long lng longtitude evlo longitud longitudine länge laenge längengrad
        lengtegraad lengd lengdegrad długość boylam bujur μήκος долгота 経度 经度 經度 東経 경도""",
    "latitude": """latitude lat lattitude evla latitud latitudine breite breitengrad breedtegraad breidd
        breddegrad szerokość enlem lintang πλάτος широта 緯度 纬度 北緯 위도""",
    "x": "x easting xcoord",
    "y": "y northing ycoord",
    "depth": """depth dep focaldepth centroiddepth evdp profundidad profondeur profondità profundidade prof
        tiefe herdtiefe diepte dybde djup dýpi głębokość hloubka adâncime derinlik der kedalaman βάθος
        глубина 深さ 深度 震源深度 깊이 z elevation cd""",
    "magnitude": """magnitude mag preferredmagnitude prefmag magvalue magnitud magnitudo büyüklük μέγεθος
        магнитуда マグニチュード 震级 震級 規模 규모 m mw momentmagnitude ml localmagnitude richter mj mjma
        mlv mb md ms mww mwc mwb mwr mwp mlh mblg xm""",
    "event_type": "eventtype evtype etype et 地震类型 事件类型 type tipo tip typ",
    "completeness": "completeness mccurrent completenessmagnitude magnitudeofcompleteness",
    "location_error": """locationerror horizontalerror horizontaluncertainty locationuncertainty erh""",
    "time_error": "timeerror timeuncertainty origintimeerror origintimeuncertainty",
    "updated": "updated modificationtime lastupdate",
}
# A heading with one of these is about a quantity, or about something else than the event.
_ASIDES = """err error errors erro errore erreur fehler hata unc uncertainty sigma sig std sd dev stdev e er
    erh erz type typ tipo tip unit units source src author auth agency ref method quality flag fix fixed
    count n no nr num number nst nsta nph station stations sta rms gap dmin dist distance distancia azimuth
    strike dip rake residual diff delta duration min max mean mc completeness intensity intensidad mmi cdi
    energy class moment parent mainshock id code kodu update updated modified modification created creation
    published revised revision reported processed loaded lddate corte arrival pick end"""
ASIDES = frozenset(_ASIDES.split())
ASIDE_PARTS = re.compile(
    "error|uncert|incert|type|count|source|author|station|updat|modif|creat|actualiz|aggiorn|intensi"
    "|类型|類型|種別|误差|誤差|更新|震度|烈度|오차|진도|ошибк|погрешн|класс"
)
# How a word starts in many languages, and in headings that run words together.
STEMS = {
    "latitude": re.compile("lat(it.*|.{0,3})"),
    "longitude": re.compile("lon(git.*|g?.{0,3})"),
    "depth": re.compile("dep(th.*|.{0,3})|prof[ou]nd.*"),
    "magnitude": re.compile("mag(nit.*|.{0,3})|магн.*"),
}
UTC = re.compile(r"utc|gmt|\b(ut|tu|z|zulu|tuc)\b|univers|weltzeit|世界[时時]|세계시|всемирн|гринвич")
LOCAL = re.compile(
    r"lo[ck]aa?l|\b(lt|hl|mez|mesz)\b|ortszeit|yerel|setempat|τοπικ|местн|現地|[当當本]地|地方[时時]|현지"
)
# Clocks that a heading names in words, in hours east of UTC.
NAMED_ZONES = {"北京": 8, "beijing": 8, "[臺台][灣北]": 8, "philippine": 8, "日本": 9, "한국": 9}


def words(text: str) -> list[str]:
    """The words of a heading, in lower case and without accents."""
    if not text.isascii():
        letters = unicodedata.normalize("NFKD", text).replace("ı", "i")
        text = unicodedata.normalize("NFC", "".join(c for c in letters if not unicodedata.combining(c)))
    return re.findall(r"[^\W_]+", text.casefold())


RANKS = {
    role: {"".join(words(name)): rank for rank, name in enumerate(text.split())}
    for role, text in _NAMES.items()
}
KNOWN = {name for ranks in RANKS.values() for name in ranks}
# The names that tell code pages apart.
NON_ASCII = {
    name.casefold() for text in _NAMES.values() for name in text.split() if not name.isascii() and name[1:]
}
