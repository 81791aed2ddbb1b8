"""The layouts of Colombia, Ecuador, Peru and Chile, with made-up contents."""

from datetime import timedelta

import numpy as np
import pytest

from tests.engine.formats.made_files import (
    DT_S,
    MOTION,
    START,
    holds_the_motion,
    only_failure,
    only_record,
    rows,
)

TIMED = rows(np.column_stack([np.arange(1500) * DT_S, *MOTION]), 4)
CISMID = f"""SYNTHETIC

1. INFORMATION ABOUT THE SEISMIC STATION
STATION CODE               :  SYN
LATITUDE                   :  -1.50
LONGITUDE                  :  -77.00
SAMPLING FREQUENCY (Hz)    :   50

2. INFORMATION ABOUT THE EARTHQUAKE
DATE                       :  January 01, 2020
ORIGIN TIME (Local)        :  22:04:00
LATITUDE                   :  -2.00
LONGITUDE                  :  -78.00
DEPTH (km)                 :  24.00
MAGNITUDE                  :  7.1 Mw

3. INFORMATION ABOUT THE RECORD
RECORD TIME (Local)        :  22:04:05
NUMBER OF SAMPLES          :  1500
DATA UNITS                 :  cm/s2

5. ACCELERATION DATA
       T      EW      NS      UD
{TIMED}"""
IGP = f"""# 1. ESTACIÓN SÍSMICA
#    CÓDIGO   : SYN
#    LATITUD  : -1.5
#    LONGITUD : -77.0
# 2. SISMO
#    FECHA LOCAL : 01/01/2020
#    HORA LOCAL  : 22:04:00
#    LATITUD  : -2.0
#    LONGITUD : -78.0
#    MAGNITUD : M7.1
# 3. REGISTRO
#    TIEMPO DE INICIO : 03:04:05 (UTC)
#    NÚMERO DE MUESTRAS : 1500
#    MUESTREO : 50 muestras/segundo
#    UNIDADES : cm/s2
#      Z      N      E
{rows(MOTION[::-1].T, 3)}"""
SGC = f"""SINTETICO
SISMO DE PRUEBA 2020/01/02 03:04:00 MW=7.1
LATITUD DEL EVENTO(GRADOS): -2.0
LONGITUD DEL EVENTO(GRADOS): -78.0
CODIGO DE LA ESTACION: SYN
LATITUD DE LA ESTACION (GRADOS): -1,5
LONGITUD DE LA ESTACION (GRADOS): -77.0
INTERVALO DE MUESTREO (SEGUNDOS): 0.02
NUMERO DE DATOS: 1500
DURACION (SEGUNDOS): 30
UNIDADES: cm/s^2
CORRECCION DE LINEA BASE: LINEA BASE NO REMOVIDA
TIPO DE DATOS: NO CORREGIDO
     EW     VER     NS
{rows(MOTION[[0, 2, 1]].T, 3)}"""
CSN = """# Tiempo de Origen: 2020-01-02T03:04:05.000000Z
# Tasa de muestreo: 50.0 muestras/seg
# Numero total de muestras: 1500
# Estacion: SYN Componente: HN{}
# Latitud: -1.500 Longitud: -77.000
# Unidades: cm/seg/seg
"""
RENAC_2016 = """Sintético
Evento: 202001020304
Fecha del evento UTM (aammdd):   2020    1    2
Hora del registro UTM (hhmmss):  3    4  5.00
Estación:   SYN
Componente: {}
Frecuencia de muestreo (Hz):  5.000000e+01
Unidades: cm/s^2
______________
"""
RENAC = """#Codigo Evento: synthetic
#Tiempo de referencia del archivo: 2020-01-02 03:04:05.000
#Estacion: SYN
#Componente: {}
#Frecuencia de muestreo (Hz): 50
#Latitud, longitud de la Estacion: -1.50, -77.00
#Tiempo de Origen del Evento: 2020-01-02 03:04:00.000
#Latitud, longitud del Evento: -2.00, -78.00
#Magnitud del Evento: 7.1
#Unidades: cm/s^2
#
"""


def each_channel(head, per_line, padding=""):
    return {
        name: head.format(name) + rows(row, per_line) + padding
        for name, row in zip("ENZ", MOTION, strict=True)
    }


LAYOUTS = {
    "cismid": {"a": CISMID},
    "igp": {"a": IGP},
    "sgc": {"a": SGC},
    "csn": each_channel(CSN, 1),
    "renac 2016": each_channel(RENAC_2016, 6),
    "renac": each_channel(RENAC, 5, "NaN NaN\n"),
}


@pytest.mark.parametrize("encoding", ["utf-8", "cp1252", "mac_roman"])
@pytest.mark.parametrize("name", LAYOUTS)
def test_each_layout_gives_the_motion_and_what_its_header_says(tmp_path, name, encoding):
    record = only_record(tmp_path, {file: text.encode(encoding) for file, text in LAYOUTS[name].items()})
    assert holds_the_motion(record) and (record.station, record.warnings) == ("SYN", ())
    assert record.start_utc == (None if name == "sgc" else START)
    assert name == "csn" or record.earthquake.time_utc == START - timedelta(seconds=5)
    if name != "renac 2016":
        assert (record.latitude_deg, record.longitude_deg) == (-1.5, -77)
        assert name == "csn" or (record.earthquake.magnitude, record.earthquake.latitude_deg) == (7.1, -2)


def test_processing_that_the_header_admits_is_passed_on(tmp_path):
    filtered = RENAC.replace("#\n", "#Tipo de filtro: bandpass butterworth, 4 poles, lfc: 0.1, hfc: 20\n")
    assert only_record(tmp_path / "a", each_channel(filtered, 5)).filtered
    corrected = CISMID.replace("5. ACC", "4. COMMENTS\nBASELINE CORRECTED\n\n5. ACC")
    assert "baseline was corrected" in only_record(tmp_path / "b", {"a": corrected}).doubts[0]


def test_a_wording_that_is_not_understood_opens_as_a_table(tmp_path):
    files = {"a": IGP.replace("MUESTREO : 50 muestras/segundo", "RITMO : 50")}
    assert "its sampling interval" in only_failure(tmp_path, files)
    assert holds_the_motion(
        only_record(tmp_path, files, dt_s=DT_S, units="gal", columns=("up", "north", "east"))
    )


def test_a_station_with_its_coordinates_on_one_line(tmp_path):
    text = IGP.replace("CÓDIGO   : SYN", "ESTACION: SYN (Sintética, Lima)").replace(
        "LATITUD  : -1.5\n#    LONGITUD : -77.0", "COORDENADAS: -1.5,-77.0"
    )
    record = only_record(tmp_path, {"a": text.replace("#      Z", "# CORREGIDO POR LINEA BASE\n#      Z")})
    assert (record.station, record.latitude_deg, record.longitude_deg) == ("SYN", -1.5, -77)
    assert record.start_utc == START and "baseline was corrected" in record.doubts[0]


@pytest.mark.parametrize("stated", ["03:04:05", "22:04:05", "2020/01/02 03:04:05"])
def test_a_start_with_no_zone_is_put_beside_its_earthquake(tmp_path, stated):
    assert only_record(tmp_path, {"a": IGP.replace("03:04:05 (UTC)", stated)}).start_utc == START


def test_renac_padding_is_no_extra_sample_and_its_velocity_is_refused(tmp_path):
    counted = each_channel(RENAC + "#Número total de muestras: 1500\n", 5, "NaN NaN\n")
    assert only_record(tmp_path / "a", counted).warnings == ()
    velocity = "#Archivo de velocidad\n" + counted["E"]
    assert "it holds velocity" in only_failure(tmp_path / "b", {"a": velocity})
