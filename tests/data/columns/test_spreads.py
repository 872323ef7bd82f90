"""σu is read from a standard deviation, a variance or a turbulence intensity."""

import pytest

import windprofile


def read(tmp_path, header, row, **answers):
    path = tmp_path / "mast.csv"
    path.write_text(f"time,{header}\n2021-01-01 00:00,{row}\n2021-01-01 00:10,{row}\n", "utf-8")
    return windprofile.load(path, **answers)


@pytest.mark.parametrize(
    ("header", "row", "sigma"),
    [
        ("ws_10m,sigu_10m", "8,0.8", 0.8),
        ("WS_10m_Avg,WS_10m_Std", "8,0.8", 0.8),
        ("Speed 10m (km/h),Speed 10m SD", "36,3.6", 1.0),
        ("ws_10m,u_var_10m", "8,0.64", 0.8),
        ("ws_10m,TI_10m", "8,0.1", 0.8),
        ("ws_10m,Turbulence intensity 10m (%)", "8,10", 0.8),
        ("ws_10m,TI_10m,ws_10m_std", "8,0.5,0.8", 0.8),
        ("Spd10mN,Spd10mS,Spd10mNStd,Spd10mSStd", "8,8,0.7,0.9", 0.8),
    ],
)
def test_the_spread_of_a_speed_is_read(tmp_path, header, row, sigma):
    assert read(tmp_path, header, row)["sigu"].at(10) == pytest.approx([sigma, sigma])


def test_it_takes_the_height_that_its_speed_was_given(tmp_path):
    dataset = read(tmp_path, "WS_Avg,WS_Std", "8,0.8", height=3)
    assert dataset["sigu"].heights.tolist() == [3]


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("ws_10m,T_10m_std", "8,0.8"),
        ("ws_10m,ws_10m_max", "8,11"),
        ("u_10m,v_10m,u_10m_std", "8,-1,0.8"),
        ("ws_10m,wave_speed_10m_std", "8,0.8"),
    ],
)
def test_another_spread_is_not(tmp_path, header, row):
    assert not read(tmp_path, header, row)["sigu"]
