"""The made-up wind of instrument_files.py, in the layouts of public archives and other programs."""

from datetime import datetime, timedelta
from typing import NamedTuple

from instrument_files import HIGH, LOW

HOURS = [datetime(2021, 3, 14, 20) + timedelta(hours=i) for i in range(6)]
DIRECTIONS = [10, 350, 180, 90, 270, 40]


class Layout(NamedTuple):
    """`speeds` are by height. `answers` are what the file leaves open, and `facts` what it says."""

    text: str
    speeds: dict[float, list[float]]
    answers: dict = {}  # noqa: RUF012
    zone: str = "UTC"
    latitude: float | None = None


def _rows(template, factor=1):
    values = zip(HOURS, LOW, HIGH, DIRECTIONS, strict=True)
    return "".join(
        template.format(t=t, low=low * factor, high=high * factor, wd=wd, tens=wd // 10) + "\n"
        for t, low, high, wd in values
    )


_AT_10, _BOTH, _ASKED = {10: LOW}, {40: LOW, 80: HIGH}, {"height": 10}

ARCHIVES = {
    "NDBC buoy": Layout(
        "#YY  MM DD hh mm WDIR WSPD GST  WVHT   DPD MWD   PRES  ATMP  WTMP\n"
        "#yr  mo dy hr mn degT m/s  m/s     m   sec degT   hPa  degC  degC\n"
        + _rows("{t:%Y %m %d %H %M} {wd:3} {low} 19.0 99.00 99.00 999 1012.0  8.5  MM"),
        _AT_10,
        _ASKED,
    ),
    "DWD ten minutes": Layout(
        "STATIONS_ID;MESS_DATUM;  QN;FF_10;DD_10;eor\n"
        + _rows("       2564;{t:%Y%m%d%H%M};    2;   {low}; {wd};eor"),
        _AT_10,
        _ASKED,
    ),
    "KNMI hourly": Layout(
        "# BRON: KNMI\n# DD        : Windrichting (in graden) over de laatste 10 minuten\n"
        "# FH        : Uurgemiddelde windsnelheid (in 0.1 m/s)\n"
        "# FF        : Windsnelheid (in 0.1 m/s) over de laatste 10 minuten\n"
        "# FX        : Hoogste windstoot (in 0.1 m/s)\n"
        "# U         : Relatieve vochtigheid (in procenten) op 1.50 m hoogte\n"
        "# STN,YYYYMMDD,   HH,   DD,   FH,   FF,   FX,    U\n#\n"
        + _rows("  260,{t:%Y%m%d},{t.hour:5},{wd:5},{low:5},{low:5},  190,   {tens}", 10),
        _AT_10,
        _ASKED,
    ),
    "NASA POWER": Layout(
        "-BEGIN HEADER-\nNASA/POWER Hourly Data\n"
        "Dates (month/day/year): 03/14/2021 through 03/15/2021 in UTC\n"
        "Location: Latitude  24.5   Longitude 39.6\nParameter(s):\n"
        "WS10M     MERRA-2 Wind Speed at 10 Meters (m/s)\n"
        "WS50M     MERRA-2 Wind Speed at 50 Meters (m/s)\n-END HEADER-\n"
        "YEAR,MO,DY,HR,WS10M,WS50M,WD50M\n" + _rows("{t:%Y,%-m,%-d,%-H},{low},{high},{wd}"),
        {10: LOW, 50: HIGH},
        latitude=24.5,
    ),
    "Iowa ASOS": Layout(
        "station,valid,tmpf,dwpf,relh,drct,sknt,gust\n"
        + _rows("OUN,{t:%F %R},68.00,50.00,M,{wd}.00,{low},M", 3600 / 1852),
        _AT_10,
        _ASKED,
    ),
    "PVGIS": Layout(
        "Latitude (decimal degrees): -26.200\nLongitude (decimal degrees): 28.050\n"
        "Elevation (m): 1746.0\nmonth,year\n1,2005\n2,2019\n3,2021\n"
        "time(UTC),T2m,RH,G(h),WS10m,WD10m,SP\n"
        + _rows("{t:%Y%m%d:%H%M},19.9,71.5,0.0,{low},{wd}.0,82144.0")
        + "\nT2m: 2-m air temperature (degree Celsius)\nWS10m: 10-m total wind speed (m/s)\n\n"
        "PVGIS (c) European Union, 2001-2021\n",
        _AT_10,
        latitude=-26.2,
    ),
    "Environment Canada": Layout(
        '"Longitude (x)","Latitude (y)","Station Name","Date/Time (LST)","Year","Month","Day",'
        '"Time (LST)","Temp (°C)","Wind Dir (10s deg)","Wind Dir Flag","Wind Spd (km/h)",'
        '"Wind Spd Flag","Wind Chill"\n'
        + _rows(
            '"-52.75","47.62","HILL A","{t:%F %R}",'
            '{t:"%Y","%m","%d","%R"},"1.5","{tens}","","{low}","",""',
            3.6,
        ),
        _AT_10,
        _ASKED,
        latitude=47.62,
    ),
    "Vortex": Layout(
        "Lat=52.9  Lon=14.7  Hub-Height=130  Timezone=01.0   ASL-Height=73\n"
        "Computed at 3km resolution\n \nYYYYMMDD HHMM  M(m/s) D(deg) SD(m/s) T(C) PRE(hPa) RH(%)\n"
        + _rows("{t:%Y%m%d %H%M}  {low}  {wd}  0.5  2.1  1000.2  80"),
        {130: LOW},
        zone="+01:00",
        latitude=52.9,
    ),
    "TMY3": Layout(
        '723170,"HILL",NC,-5.0,36.100,-79.950,273\n'
        "Date (MM/DD/YYYY),Time (HH:MM),Dry-bulb (C),Pressure (mbar),Pressure source,"
        "Wdir (degrees),Wdir source,Wdir uncert (code),Wspd (m/s),Wspd source,Wspd uncert (code)\n"
        + _rows("{t:%m/%d/%Y,%R},10.0,993,A,{wd},A,7,{low},A,7"),
        _AT_10,
        _ASKED,
    ),
    "Jena weather station": Layout(
        '"Date Time","p (mbar)","T (degC)","Tpot (K)","rho (g/m**3)","wv (m/s)","max. wv (m/s)",'
        '"wd (deg)"\n' + _rows("{t:%d.%m.%Y %T},996.52,-8.02,265.40,1307.75,{low},19.5,{wd}"),
        _AT_10,
        _ASKED,
    ),
    "NEON": Layout(
        "startDateTime,endDateTime,windSpeedMean,windSpeedMinimum,windSpeedVariance,"
        "windSpeedNumPts,windSpeedExpUncert,windSpeedStdErMean,windSpeedFinalQF,windDirMean\n"
        + _rows("{t:%FT%TZ},{t:%FT%H}:30:00Z,{low},0.1,0.5,1800,0.02,0.01,0,{wd}"),
        _AT_10,
        _ASKED,
    ),
}

_SDR_CHANNEL = "Channel #\t{}\nType\t1\nDescription\t{}\nHeight\t{}\nOffset\t0.35\nUnits\t{}\n\n"

PROGRAMS = {
    "WIND Toolkit": Layout(
        "SiteID,1,Site Timezone,-6,Data Timezone,0,Longitude,-99.2,Latitude,41.1\n"
        "Year,Month,Day,Hour,Minute,wind speed at 40m (m/s),wind speed at 80m (m/s),"
        "wind direction at 80m (deg),surface air pressure (Pa)\n"
        + _rows("{t:%Y,%-m,%-d,%-H},0,{low},{high},{wd},98000"),
        _BOTH,
        latitude=41.1,
    ),
    "MIDC": Layout(
        "DATE (MM/DD/YYYY),MST,Avg Wind Speed @ 40m [m/s],Avg Wind Speed @ 80m [m/s],"
        "Avg Wind Speed (std dev) @ 80m [m/s],Peak Wind Speed @ 80m [m/s],"
        "Avg Wind Direction @ 80m [deg]\n" + _rows("{t:%m/%d/%Y,%R},{low},{high},0.5,19,{wd}"),
        _BOTH,
        zone="-07:00",
    ),
    "NRG SDR": Layout(
        "SDR\tVersion 7\n\n-----Site Information-----\nSite #\t0001\nSite Elevation\t310\n"
        "Latitude\tN 041° 06.000'\nLongitude\tW 099° 12.000'\nTime offset (hrs)\t-6\n\n"
        "-----Sensor Information-----\n"
        + _SDR_CHANNEL.format(1, "NRG #40 Anem. m/s", "80   m", "m/s")
        + _SDR_CHANNEL.format(2, "NRG #40 Anem. m/s", "40   m", "m/s")
        + _SDR_CHANNEL.format(3, "No SCM Installed", "------", "-----")
        + _SDR_CHANNEL.format(7, "#200P Wind Vane", "80   m", "deg")
        + "Date & Time Stamp\tCH1Avg\tCH1SD\tCH1Max\tCH2Avg\tCH2SD\tCH3Avg\tCH7Avg\tCH7SD\n"
        + _rows("{t:%m/%d/%Y %T}\t{high}\t0.5\t19\t{low}\t0.5\t0\t{wd}\t8"),
        _BOTH,
        zone="-06:00",
        latitude=41.1,
    ),
    "Ammonit": Layout(
        "Date/time,A;wind_speed;Avg,A;wind_speed;Max,B;wind_speed;Avg,Vane;wind_direction;Avg,"
        "C1;Avg,V;Avg,T;Avg,addr\n"
        + _rows("{t},{low},19,{high},{wd},90,12.5,30,1024")
        + "\n[System]\ntimezone=UTC-03:00\nlatitude=-5.125\n"
        "[A;wind_speed]\nunit=m/s\nsensor_height=40\n[B;wind_speed]\nunit=m/s\nsensor_height=80\n"
        "[Vane;wind_direction]\nunit=°\nsensor_height=80\n[V]\nunit=V\n",
        _BOTH,
        zone="-03:00",
        latitude=-5.125,
    ),
    "ICOS meteo": Layout(
        "TIMESTAMP_START,TIMESTAMP_END,TA_1_1_1,WD_1_1_1,WS_1_1_1,WS_1_1_1_N,WS_1_1_1_SE\n"
        + _rows("{t:%Y%m%d%H%M},{t:%Y%m%d%H}30,5.5,{wd},{low},90,0.1"),
        _AT_10,
        _ASKED,
    ),
    "ERA5 as a table": Layout(
        "valid_time,latitude,longitude,u10,v10,u100,v100,t2m\n"
        + _rows("{t},52.0,5.0,0,{low},0,{high},280\n{t},52.0,5.25,1,1,2,2,280"),
        {10: LOW, 100: HIGH},
        {"at": "52,5.05"},
        latitude=52,
    ),
    "HOBO": Layout(
        '"#","Date Time, GMT-05:00","Wind Speed, km/h (LGR S/N: 1)","Wind Direction, ø (S/N: 1)"\n'
        + _rows("1,{t:%m/%d/%y %I:%M:%S %p},{low},{wd}", 3.6),
        _AT_10,
        _ASKED,
        zone="-05:00",
    ),
    "Spidar": Layout(
        "Timestamp,40_horz_mean,40_horz_std,80_horz_mean,80_dir_mean\n"
        + _rows("{t},{low},0.3,{high},{wd}"),
        _BOTH,
    ),
    "Campbell Short Cut": Layout(
        '"TOA5"\nTIMESTAMP,WS_ms_S_WVT,WS_ms_U_WVT,WindDir_DU_WVT,WS_ms_Avg,WindDir\n'
        "TS,m/s,m/s,Deg,m/s,Deg\n,WVc,WVc,WVc,Avg,Smp\n" + _rows("{t},{low},2,{wd},{low},100"),
        _AT_10,
        _ASKED,
    ),
    "Campbell sonic": Layout(
        '"TOA5"\nTIMESTAMP,wnd_spd,rslt_wnd_spd,wnd_dir_sonic,wnd_dir_compass\n'
        "TS,m/s,m/s,degrees,degrees\n,Smp,Smp,Smp,Smp\n" + _rows("{t},{low},2,{tens},{wd}"),
        _AT_10,
        _ASKED,
    ),
    "Campbell array": Layout(
        '"TOA5"\nTIMESTAMP,WS_10m(1),WS_10m(2),WS_10m(3)\nTS,m/s,m/s,m/s\n,WVc,WVc,WVc\n'
        + _rows("{t},{low},{wd},12"),
        _AT_10,
    ),
    "facts above": Layout(
        "Height above ground: 1000 cm\nSpeed unit: km/h\ntime,speed,direction\n"
        + _rows("{t},{low},{wd}", 3.6),
        _AT_10,
    ),
    "facts in columns": Layout(
        "time,speed,unit,direction,sensor_height,timezone\n"
        + _rows("{t},{low},km/h,{wd},10,UTC+2", 3.6),
        _AT_10,
        zone="+02:00",
    ),
    "two rows of names": Layout(
        "Time,Speed,Speed,Direction\n,40 m,80 m,80 m\n,m/s,m/s,deg\n"
        + _rows("{t},{low},{high},{wd}"),
        _BOTH,
    ),
    "bare heights": Layout("time,40,80\n" + _rows("{t},{low},{high}"), _BOTH),
}
