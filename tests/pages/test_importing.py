"""Pasting rows, and saying where in a file its table is, in a browser."""

import pandas as pd
from instrument_files import era5, saved
from selenium.webdriver.common.keys import Keys

PASTE = """const clipboardData = new DataTransfer();
clipboardData.setData("text/plain", arguments[0]);
document.body.dispatchEvent(new ClipboardEvent("paste", { clipboardData, bubbles: true }));"""


def answer(screen, name, keys):
    selector = f"""dialog [name='["{name}"]']"""
    field = screen.until(lambda: screen.all(selector)[0])
    field.send_keys(keys, Keys.TAB)
    screen.until(lambda: field not in screen.all(selector), "the answer was not taken")


def imported(screen, facts):
    screen.click("dialog [name=import]")
    screen.see("main", facts)


def test_pasted_rows_a_sheet_a_header_row_and_a_point(screen, tmp_path):
    screen.open("/data")
    screen.driver.execute_script(PASTE, "z (m)\tU (m/s)\n10\t4.1\n20\t4.8\n40\t5.4")
    screen.see("dialog", "Pasted rows")
    imported(screen, "at 3 heights")

    rows = [
        ["Speed", "Direction", "Temperature"],
        ["z", "U", "n"],
        *([z, z**0.2, 1] for z in range(2, 7)),
    ]
    with pd.ExcelWriter(tmp_path / "book.xlsx") as writer:
        pd.DataFrame({"z": [1, 2], "U": [3, 4]}).to_excel(writer, sheet_name="Mast", index=False)
        pd.DataFrame(rows).to_excel(writer, sheet_name="Tunnel", index=False, header=False)
    screen.upload(tmp_path / "book.xlsx")
    answer(screen, "sheet", "Tunnel")
    screen.see("dialog", "needs an answer")
    screen.click("dialog .lines summary")
    screen.click("dialog [name='line 2']")
    screen.until(lambda: not screen.all("dialog .required"))
    imported(screen, "at 5 heights")

    screen.upload(saved(tmp_path, era5(), "grid.nc"))
    screen.see("dialog .required", "4 points")
    answer(screen, "at", "52,-0.75")
    screen.see("dialog", "nearest of the file’s 4 points")
    imported(screen, "at 2 heights")
