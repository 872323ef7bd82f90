"""Made-up files of each format, all holding the same made-up wind."""

import bz2
import io
import lzma
import tarfile
import zipfile
from datetime import datetime, timedelta

import numpy as np
import pandas as pd

TIMES = [datetime(2021, 3, 14, 23, 30) + timedelta(minutes=10 * i) for i in range(6)]
LOW = [3.25, 4.5, 5.75, 2.5, 6.25, 7.5]
HIGH = [5.5, 6.75, 8.25, 4.25, 9.5, 10.75]
WD = [10.5, 350.5, 180.5, 90.5, 270.5, 45.5]
"""LOW is the speed at 40 m and HIGH at 80 m; WD is the direction at both."""


def _rows(template):
    values = zip(TIMES, LOW, HIGH, WD, strict=True)
    return "".join(
        template.format(t=t, low=low, high=high, wd=wd, end=t + timedelta(minutes=10)) + "\n"
        for t, low, high, wd in values
    )


def _decimal_commas(text):
    return text.replace(".", ",").replace("/", ".")


WIDE = (
    "Timestamp,Wind Speed 40 m (m/s),Wind Speed Max 40 m (m/s),Wind Speed 80 m (m/s),"
    "Direction 80 m (°)\n" + _rows("{t},{low},20.5,{high},{wd}")
)
LONG = "time,height (m),speed (m/s),direction (°)\n" + _rows("{t},40,{low},\n{t},80,{high},{wd}")

PROFILES = {
    "native": "# name: Mast\ntime,ws_40m,ws_80m,wd_80m\n" + _rows("{t:%FT%TZ},{low},{high},{wd}"),
    "table": WIDE,
    "table, long": LONG,
    "windcube": "HeaderSize=4\nGPS Location=Lat:33.5S, Long:18.4E\ntimezone=UTC+2\n"
    "Altitudes (m)=\t40\t80\n*****\nTimestamp (end of interval)\tInt Temp (°C)\t"
    "40m Wind Speed (m/s)\t40m Wind Speed Dispersion (m/s)\t40m Data Availability (%)\t\t"
    "80m Wind Speed (m/s)\t80m Wind Speed max (m/s)\t80m Wind Direction (°)\t"
    "80m Data Availability (%)\t\n"
    + _rows("{t:%Y/%m/%d %H:%M}\t25\t{low}\t0.4\t100\t\t{high}\t19\t{wd}\t{t.minute}9\t"),
    "windcube, version 1": "HeaderLength=2\nAltitudes(m)=\t40\t80\n"
    "Date\tTm\tVhm1\tdVh1\tVhMax1\tum1\tCNRm\t\tVhm2\tdVh2\tAzim2\tCNRm\n"
    + _rows("{t:%d/%m/%Y %T}\t2\t{low}\t0.4\t19\t-1\t3\t\t{high}\t0.5\t{wd}\t4"),
    "zephir": "CSV Converter: v1,2;Time sync: UTC -3,5 hrs;Measurement heights: 80m 40m\n"
    "Reference;Time and Date;MET Wind Speed (m/s);Wind Direction (deg) at 80m;"
    "Horizontal Wind Speed (m/s) at 80m;Vertical Wind Speed (m/s) at 80m;"
    "Horizontal Wind Speed (m/s) at 40m;Horizontal Wind Speed Min (m/s) at 40m\n"
    + _decimal_commas(_rows("7;{t:%d/%m/%Y %T};1.5;{wd};{high};0.1;{low};0.5")),
    "aq500": "[BOF]\n[BOH]\nStation site name=Hill\0\0\nNumber of levels=2\nLowest level(LL m)=40\n"
    "Interval(m)=40\nNo data=9999\nData field 1: Date and Time(YYYYMMDD hh:mm)\n"
    "Data field 2: Battery voltage(V * 100)\nData field 3,6: Speed m/s(LL to HL)\n"
    "Data field 4,7: Dir degrees(LL to HL)\nData field 5,8: Std-Speed m/s(LL to HL)\n[EOH]\n[BOD]\n"
    + _rows("{t:%Y%m%d} {t.hour:2}:{t:%M},1200,{low},9999,.4,{high},{wd},.5,")
    + "[EOD]\n[EOF]\n",
    "triton": "Triton Wind Speed Data,,,\nDate and Time,40m Wind Speed,40m Wind Vert,"
    "80m Wind Direction,80m Wind Speed,Quality (Station Height 80m)\n"
    "<Intentionally blank>,m/s,m/s,°,m/s,%\n"
    + _rows("{t:%m/%d/%Y %H:%M},{low},0.1,{wd},{high},95"),
    "scintec": "FORMAT-1\n2021-03-14 23:30:00 0\nSFAS\n1 3 2\n\nMain Data\n"
    "height # z # m # Z1 # 0 # 99999\nwind speed # speed # m/s # G1 # 0 # 99.99\n"
    "wind direction # dir # deg # R1 # 0 # 999.9\n#\n\n"
    + _rows("{t} 00:10:00\n#  z  speed  dir\n  40  {low}  999.9\n  80  {high}  {wd}\n"),
    "toa5": '"TOA5","Mast","CR1000"\n"TIMESTAMP","RECORD","WS_40m","WS_40m(2)","WS_80m_S_WVT",'
    '"WindDir_80m_D1_WVT"\n"TS","RN","meters/second","m/s","m/s","Deg"\n'
    '"","","Avg","Max","WVc","WVc"\n' + _rows('"{t}",1,{low},"NAN",{high},{wd}'),
    "nrg": "NRG Systems SymphoniePRO Desktop Application\nLatitude:\t44.5\nTime Zone:\tUTC-5:00\n"
    + "Height:\t58.00\n" * 400
    + "Data\nTimestamp\tCh1_Anem_40.00m_N_Avg_m/s\tCh1_Anem_40.00m_N_Gust_m/s\t"
    "Ch2_Anem_80.00m__Avg_m/s\tCh13_Vane_80.00m_S_Avg_Deg\tCh21_Analog_60.00m_S_Avg_m/s\n"
    + _rows("{t}\t{low}\t19\t{high}\t{wd}\t0.1"),
    "windographer": "Created 1-1-2022 by Windographer 4\n\nLatitude = S 12.5\n\n"
    "Time stamps indicate the end of the time step.\n\n"
    "Date/Time\tSpd40mN\tSpd40mNStd\tSpeed 80 m A [m/s]\tDir80mS\n"
    + _rows("{t:%F %H:%M}\t{low}\t0.3\t{high}\t{wd}"),
}

FLUXES = {
    "eddypro": "file_info,,,,,,,,,,,\nfilename,date,time,DOY,qc_Tau,H,air_density,wind_speed,"
    "max_wind_speed,u*,(z-d)/L\n,[yyyy-mm-dd],[HH:MM],[ddd.ddd],[#],[W+1m-2],[kg+1m-3],[m+1s-1],"
    "[m+1s-1],[m+1s-1],[#]\n"
    "a.ghg,2021-03-15,00:00,74,0,0.100500E+03,1.25,3.5,9,0.4,-0.1\n"
    "b.ghg,2021-03-15,00:30,74.02,2,-9999,1.25,4.5,9,0.5,-9999\n",
    "ameriflux": "# Site: XX-Abc\n# Version: 1-1\nTIMESTAMP_START,TIMESTAMP_END,H,H_PI_F,WS_1_1_1,"
    "WS_MAX,USTAR,TAU_SSITC_TEST,TA,PA\n"
    "202103142330,202103150000,100.5,100.5,3.5,9,0.4,0,5.547,100\n"
    "202103150000,202103150030,-9999,50,4.5,9,0.5,2,5.547,100\n",
}
"""Two half-hours from 23:30, with u∗ 0.4 and 0.5 m/s (the second flagged) and w′T′ 0.08 K m/s."""


SOUNDING = """\
00000 XYZ Hill Observations at 12Z 14 Mar 2021
-----------------------------------------------------------------------------
   PRES   HGHT   TEMP   DWPT   RELH   MIXR   DRCT   SKNT   THTA   THTE   THTV
    hPa     m      C      C      %    g/kg    deg   knot     K      K      K
-----------------------------------------------------------------------------
 1000.0    112
  972.0    345   12.2    7.2     72   6.60    170      9  287.7  306.6  288.8
  960.0    448   11.6                         180     18  288.1         288.1
  925.0    757    9.4    5.4     76   6.11    200     36  288.9  306.6  290.0
"""


def frame():
    return pd.read_csv(io.StringIO(WIDE), parse_dates=[0])


def excel(table=None, **options):
    file = io.BytesIO()
    (frame() if table is None else table).to_excel(file, index=False, **options)
    return file.getvalue()


def parquet():
    return frame().set_index("Timestamp").to_parquet()


def netcdf(engine="scipy"):
    import xarray as xr

    def grid(rows, **attributes):
        return ("time", "z"), np.array(rows, "f4").T, attributes

    hours = np.float32(23.5 + np.arange(6) / 6)
    variables = {
        "F": grid([HIGH, LOW], standard_name="wind_speed", units="m s-1"),
        "MF": grid([LOW, LOW], standard_name="wind_speed", long_name="Min. wind speed"),
        "D": grid([WD, WD], long_name="Wind direction", units="degree"),
    }
    axes = {
        "time": ("time", hours, {"units": "hours since 2021-03-14 00:00:00 0:00"}),
        "z": ("z", [80.0, 40.0], {"units": "m"}),
    }
    return bytes(xr.Dataset(variables, axes).to_netcdf(engine=engine))


def _over(values, shape):
    """The values at the first point of a grid, and others elsewhere."""
    grid = np.ones((*np.shape(values), *shape))
    grid[..., 0, 0] = values
    return grid


def era5():
    import xarray as xr

    def field(values, title, units="m s**-1", name="unknown"):
        attributes = {"long_name": title, "units": units, "standard_name": name}
        return ("valid_time", "latitude", "longitude"), _over(values, (2, 2)), attributes

    variables = {
        "u10": field(LOW, "10 metre U wind component"),
        "v10": field([0] * 6, "10 metre V wind component"),
        "u100": field(HIGH, "100 metre U wind component"),
        "v100": field([0] * 6, "100 metre V wind component"),
        "u10n": field(HIGH, "10 metre u-component of neutral wind"),
        "i10fg": field(HIGH, "Instantaneous 10 metre wind gust"),
        "ishf": field([-120.6] * 6, "Instantaneous surface sensible heat flux", "W m**-2"),
    }
    axes = {"valid_time": TIMES, "latitude": [52, 52.25], "longitude": [359.25, 359.5]}
    return bytes(xr.Dataset(variables, axes).to_netcdf(engine="scipy"))


def wrf():
    """Over ground at 300 m, the middles of its two layers are 40 and 80 m up."""
    import xarray as xr

    flat, level = ("Time", "south_north", "west_east"), ("Time", "bottom_top")
    ones = np.ones((6, 2, 2))
    along = np.array([LOW, HIGH]).T[:, :, None, None] + np.array([[-1, 1, 5], [0, 0, 0]])
    edges = 9.81 * np.array([300, 380, 380])[None, :, None, None] * ones[:, None]
    staggered = ("Time", "bottom_top_stag", *flat[1:])
    variables = {
        "Times": ("Time", [f"{t:%F_%T}".encode() for t in TIMES]),
        "XLAT": (flat, ones * [[45], [45.1]]),
        "XLONG": (flat, ones * [7, 7.1]),
        "COSALPHA": (flat, ones * np.sqrt(0.75)),
        "SINALPHA": (flat, ones * 0.5),
        "U": ((*level, "south_north", "west_east_stag"), along),
        "V": ((*level, "south_north_stag", "west_east"), np.zeros((6, 2, 3, 2))),
        "T": ((*level, *flat[1:]), np.zeros((6, 2, 2, 2)), {"units": "K"}),
        "PH": (staggered, 0.1 * edges),
        "PHB": (staggered, 0.9 * edges),
    }
    return bytes(xr.Dataset(variables).to_netcdf(engine="scipy"))


def grouped():
    import xarray as xr

    def group(values, **attributes):
        return xr.Dataset({"speed": ("time", values, {"units": "m/s"})}, attrs=attributes)

    groups = {
        "/": xr.Dataset(coords={"time": TIMES}),
        "/mast/cup_40m": group(LOW),
        "/mast/top": group(HIGH, sensor_height=80.0),
    }
    return bytes(xr.DataTree.from_dict(groups).to_netcdf(engine="h5netcdf"))


def archive(files, kind="zip"):
    packed = io.BytesIO()
    if kind == "zip":
        with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as out:
            for name, text in files.items():
                out.writestr(zipfile.ZipInfo(name), text, zipfile.ZIP_DEFLATED)
    else:
        with tarfile.open(fileobj=packed, mode=f"w:{kind}") as out:
            for name, text in files.items():
                member = tarfile.TarInfo(name)
                member.size = len(text.encode())
                out.addfile(member, io.BytesIO(text.encode()))
    return packed.getvalue()


def binaries():
    return {
        "excel": excel(),
        "parquet": parquet(),
        "netcdf": netcdf(),
        "netcdf, version 4": netcdf("h5netcdf"),
    }


def containers():
    """Files in which the table must first be found."""
    return {
        "netcdf, groups": grouped(),
        "netcdf, grid": era5(),
        "netcdf, WRF": wrf(),
        "xz": lzma.compress(WIDE.encode()),
        "bzip2": bz2.compress(WIDE.encode()),
        "zip": archive({"a.csv": WIDE, "b.csv": LONG}),
        "tar": archive({"a.csv": WIDE, "b.csv": LONG}, ""),
    }


def saved(folder, content, name="sample"):
    """The path of a new file, with no extension to go by."""
    path = folder / name
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    return path
