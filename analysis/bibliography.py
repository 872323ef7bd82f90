"""Every source, written once. A definition names its key as `source`, and a text as `@key`.

In a text, `@dyer1974` reads “Dyer (1974)” and `[@dyer1974; @paulson1970]` reads “(Dyer 1974;
Paulson 1970)”. Where a detail was not checked against the source, or against a published list of
references, the entry's `to_check` says so.
"""

import re
import unicodedata
from collections.abc import Collection, Iterable
from typing import NamedTuple


class Source(NamedTuple):
    """`authors` are “Surname, Initials”, parted by semicolons; without them it goes by `label`."""

    authors: str
    year: int | None
    title: str = ""
    journal: str = ""
    volume: str = ""
    pages: str = ""
    doi: str = ""
    note: str = ""
    label: str = ""
    to_check: str = ""
    """What a user must check before citing it. This is told beside the BibTeX, never in it."""

    @property
    def names(self) -> str:
        """As in “Cheng and Brutsaert” or “Kanda et al.”."""
        if self.label:
            return self.label
        surnames = [author.partition(",")[0] for author in self.authors.split("; ")]
        if len(surnames) > 2:
            return f"{surnames[0]} et al."
        return " and ".join(surnames)


_BLM = "Boundary-Layer Meteorology"
_JAM = "Journal of Applied Meteorology"
_JAS = "Journal of the Atmospheric Sciences"
_WES = "Wind Energy Science"
_UNTITLED = "Its title and authors are not known: find the published work, and cite that."
_NO_EDITION = "Add the year of the edition that you follow."
_UNPLACED = "Its year and place of publication are not known."

# fmt: off
SOURCES = {
    "aird2021": Source(
        "Aird, J. A.; Barthelmie, R. J.; Shepherd, T. J.; Pryor, S. C.", 2021,
        "WRF-simulated low-level jets over Iowa: characterization and sensitivity studies",
        _WES, "6", doi="10.5194/wes-6-1015-2021"),
    "aoyagi": Source(
        "Aoyagi, T.", None,
        "Estimation of roughness parameters of urban area using wind profile data obtained by a "
        "Doppler lidar system", note="Poster, Meteorological Research Institute, Tsukuba.",
        to_check="Its year and conference are not known."),
    "baas2009": Source(
        "Baas, P.; Bosveld, F. C.; Klein Baltink, H.; Holtslag, A. A. M.", 2009,
        "A climatology of nocturnal low-level jets at Cabauw",
        "Journal of Applied Meteorology and Climatology", "48", "1627–1642",
        to_check="Its last page is not confirmed."),
    "beljaars1991": Source(
        "Beljaars, A. C. M.; Holtslag, A. A. M.", 1991,
        "Flux parameterization over land surfaces for atmospheric models",
        _JAM, "30", "327–341", "10.1175/1520-0450(1991)030<0327:FPOLSF>2.0.CO;2"),
    "bonan": Source(
        "Bonan, G.", 2019, "Climate Change and Terrestrial Ecosystem Modeling",
        doi="10.1017/9781107339217", note="Cambridge University Press; supplemental program 6.1."),
    "businger1971": Source(
        "Businger, J. A.; Wyngaard, J. C.; Izumi, Y.; Bradley, E. F.", 1971,
        "Flux-profile relationships in the atmospheric surface layer",
        _JAS, "28", "181–189", "10.1175/1520-0469(1971)028<0181:FPRITA>2.0.CO;2"),
    "charnock1955": Source(
        "Charnock, H.", 1955, "Wind stress on a water surface",
        "Quarterly Journal of the Royal Meteorological Society", "81", "639–640",
        "10.1002/qj.49708135027"),
    "cheng2005": Source(
        "Cheng, Y.; Brutsaert, W.", 2005,
        "Flux-profile relationships for wind speed and temperature in the stable atmospheric "
        "boundary layer", _BLM, "114", "519–538", "10.1007/s10546-004-1425-4"),
    "cionco1965": Source(
        "Cionco, R. M.", 1965, "A mathematical model for air flow in a vegetative canopy",
        _JAM, "4", "517–522"),
    "deaves1978": Source(
        "Deaves, D. M.; Harris, R. I.", 1978,
        "A mathematical model of the structure of strong winds",
        note="Report 76, Construction Industry Research and Information Association."),
    "deridder2010": Source(
        "De Ridder, K.", 2010, "Bulk transfer relations for the roughness sublayer",
        _BLM, "134", "257–267", to_check="Its journal, volume and pages are not confirmed."),
    "dyer1974": Source(
        "Dyer, A. J.", 1974, "A review of flux-profile relationships",
        _BLM, "7", "363–372", "10.1007/BF00240838"),
    "edson2013": Source(
        "Edson, J. B.; Jampana, V.; Weller, R. A.; Bigorre, S. P.; Plueddemann, A. J.; "
        "Fairall, C. W.; Miller, S. D.; Mahrt, L.; Vickers, D.; Hersbach, H.", 2013,
        "On the exchange of momentum over the open ocean",
        "Journal of Physical Oceanography", "43", "1589–1610", "10.1175/JPO-D-12-0173.1"),
    "eurocode": Source(
        "", None, "EN 1991-1-4", note="European standard.", label="EN 1991-1-4",
        to_check=_NO_EDITION),
    "grachev2007": Source(
        "Grachev, A. A.; Andreas, E. L.; Fairall, C. W.; Guest, P. S.; Persson, P. O. G.", 2007,
        "SHEBA flux-profile relationships in the stable atmospheric boundary layer",
        _BLM, "124", "315–333", "10.1007/s10546-007-9177-6"),
    "graf2014": Source(
        "Graf, A.; van de Boer, A.; Moene, A.; Vereecken, H.", 2014,
        "Intercomparison of methods for the simultaneous estimation of zero-plane displacement "
        "and aerodynamic roughness length from single-level eddy-covariance data",
        _BLM, "151", "373–387", "10.1007/s10546-013-9905-z"),
    "grimmond1999": Source(
        "Grimmond, C. S. B.; Oke, T. R.", 1999,
        "Aerodynamic properties of urban areas derived from analysis of surface form",
        _JAM, "38", "1262–1292", "10.1175/1520-0450(1999)038<1262:APOUAD>2.0.CO;2"),
    "gryning2007": Source(
        "Gryning, S.-E.; Batchvarova, E.; Brümmer, B.; Jørgensen, H.; Larsen, S.", 2007,
        "On the extension of the wind profile over homogeneous terrain beyond the surface "
        "boundary layer", _BLM, "124", "251–268", "10.1007/s10546-007-9166-9"),
    "gryning_urban": Source(
        "Gryning, S.-E.; Batchvarova, E.; Brümmer, B.", None, "The urban wind profile",
        to_check=_UNPLACED),
    "hogstrom1988": Source(
        "Högström, U.", 1988,
        "Non-dimensional wind and temperature profiles in the atmospheric surface layer: "
        "a re-evaluation", _BLM, "42", "55–78", "10.1007/BF00119875"),
    "hogstrom1996": Source(
        "Högström, U.", 1996,
        "Review of some basic characteristics of the atmospheric surface layer",
        _BLM, "78", "215–246"),
    "holm1979": Source(
        "Holm, S.", 1979, "A simple sequentially rejective multiple test procedure",
        "Scandinavian Journal of Statistics", "6", "65–70"),
    "iec61400": Source(
        "", None, "IEC 61400-12-1", note="International standard.", label="IEC 61400-12-1",
        to_check=_NO_EDITION),
    "kalverla2019": Source(
        "Kalverla, P. C.; Duncan, J. B.; Steeneveld, G.-J.; Holtslag, A. A. M.", 2019,
        "Low-level jets over the North Sea based on ERA5 and observations: together they do "
        "better", _WES, "4", doi="10.5194/wes-4-193-2019"),
    "kanda2013": Source(
        "Kanda, M.; Inagaki, A.; Miyamoto, T.; Gryschka, M.; Raasch, S.", 2013,
        "A new aerodynamic parametrization for real urban surfaces",
        _BLM, "148", "357–377", "10.1007/s10546-013-9818-x"),
    "kastnerklein2004": Source(
        "Kastner-Klein, P.; Rotach, M. W.", 2004,
        "Mean flow and turbulence characteristics in an urban roughness sublayer",
        _BLM, "111", "55–84", to_check="Its title, journal, volume and pages are not confirmed."),
    "kent2017": Source(
        "Kent, C. W.; Grimmond, S.; Barlow, J.; Gatey, D.; Kotthaus, S.; Lindberg, F.; "
        "Halios, C. H.", 2017,
        "Evaluation of urban local-scale aerodynamic parameters: implications for the vertical "
        "profile of wind speed and for source areas",
        _BLM, "164", "183–213", "10.1007/s10546-017-0248-z"),
    "klipp2004": Source(
        "Klipp, C. L.; Mahrt, L.", 2004,
        "Flux–gradient relationship, self-correlation and intermittency in the stable boundary "
        "layer", "Quarterly Journal of the Royal Meteorological Society", "130", "2087–2103",
        "10.1256/qj.03.161"),
    "kljun2015": Source(
        "Kljun, N.; Calanca, P.; Rotach, M. W.; Schmid, H. P.", 2015,
        "A simple two-dimensional parameterisation for Flux Footprint Prediction (FFP)",
        "Geoscientific Model Development", "8", "3695–3713", "10.5194/gmd-8-3695-2015"),
    "knauer2018": Source(
        "Knauer, J.; El-Madany, T. S.; Zaehle, S.; Migliavacca, M.", 2018,
        "Bigleaf: an R package for the calculation of physical and physiological ecosystem "
        "properties from eddy covariance data", "PLoS ONE", "13", "e0201114",
        "10.1371/journal.pone.0201114"),
    "kormann2001": Source(
        "Kormann, R.; Meixner, F. X.", 2001,
        "An analytical footprint model for non-neutral stratification",
        _BLM, "99", "207–224", "10.1023/A:1018991015119"),
    "macdonald1998": Source(
        "Macdonald, R. W.; Griffiths, R. F.; Hall, D. J.", 1998,
        "An improved method for the estimation of surface roughness of obstacle arrays",
        "Atmospheric Environment", "32", "1857–1864", "10.1016/S1352-2310(97)00403-2"),
    "macdonald2000": Source(
        "Macdonald, R. W.", 2000, "Modelling the mean velocity profile in the urban canopy layer",
        _BLM, "97", "25–45", "10.1023/A:1002785830512"),
    "martano2000": Source(
        "Martano, P.", 2000,
        "Estimation of surface roughness length and displacement height from single-level sonic "
        "anemometer data", _JAM, "39", "708–715"),
    "monin1954": Source(
        "Monin, A. S.; Obukhov, A. M.", 1954,
        "Basic laws of turbulent mixing in the surface layer of the atmosphere",
        "Tr. Akad. Nauk SSSR Geophiz. Inst.", "151", "163–187"),
    "nieuwstadt1984": Source(
        "Nieuwstadt, F. T. M.", 1984,
        "The turbulent structure of the stable, nocturnal boundary layer", _JAS, "41", "2202–2216"),
    "paulson1970": Source(
        "Paulson, C. A.", 1970,
        "The mathematical representation of wind speed and temperature profiles in the unstable "
        "atmospheric surface layer", _JAM, "9", "857–861",
        "10.1175/1520-0450(1970)009<0857:TMROWS>2.0.CO;2"),
    "raupach1994": Source(
        "Raupach, M. R.", 1994,
        "Simplified expressions for vegetation roughness length and zero-plane displacement as "
        "functions of canopy height and area index", _BLM, "71", "211–216"),
    "rome_local": Source(
        "", None, label="Rome local-length-scale study",
        note="Villa Pamphili, Rome, 2005–2006: the local length scale.",
        to_check=f"{_UNTITLED} It may be Pelliccioni, Monti and Leuzzi (2015), “An alternative "
        "wind profile formulation for urban areas in neutral conditions”, but that is not "
        "confirmed."),
    "rome_power": Source(
        "", None, label="Rome power-law study",
        note="Villa Pamphili, Rome, 2005–2006: z0 as a power of height.", to_check=_UNTITLED),
    "rotach1994": Source(
        "Rotach, M. W.", 1994,
        "Determination of the zero plane displacement in an urban environment",
        _BLM, "67", "187–193"),
    "schiavon": Source(
        "Schiavon, M.", None,
        "The wind profile in the atmospheric stable boundary layer over complex terrain and "
        "heterogeneous surfaces: limitations of local similarity theory",
        note="Master’s thesis in physics, academic year 2014/2015.",
        to_check="Add its university, and the year in which it was published."),
    "smyth2004": Source(
        "Smyth, G. K.", 2004,
        "Linear models and empirical Bayes methods for assessing differential expression in "
        "microarray experiments", "Statistical Applications in Genetics and Molecular Biology",
        "3", doi="10.2202/1544-6115.1027"),
    "stewart2012": Source(
        "Stewart, I. D.; Oke, T. R.", 2012, "Local climate zones for urban temperature studies",
        "Bulletin of the American Meteorological Society", "93", "1879–1900",
        "10.1175/BAMS-D-11-00019.1"),
    "toda2003": Source(
        "Toda, M.; Sugita, M.", 2003,
        "Single level turbulence measurements to determine roughness parameters of complex "
        "terrain", "Journal of Geophysical Research", "108(D12)", "4363"),
    "welch1947": Source(
        "Welch, B. L.", 1947,
        "The generalization of “Student’s” problem when several different population variances "
        "are involved", "Biometrika", "34", "28–35"),
    "wieringa1992": Source(
        "Wieringa, J.", 1992, "Updating the Davenport roughness classification",
        "Journal of Wind Engineering and Industrial Aerodynamics", "41", "357–368"),
}
# fmt: on

_KEY = re.compile(r"@([a-z][a-z0-9_]*)")
_BRACKETS = re.compile(r"\[(@[^\]]+)\]")


def cite(key: str) -> str:
    """As in “Dyer 1974”."""
    source = SOURCES[key]
    if source.label and not source.year:
        return source.label
    return f"{source.names} {source.year or 'n.d.'}"


def _in_sentence(key: str) -> str:
    source = SOURCES[key]
    return source.label or f"{source.names} ({source.year or 'n.d.'})"


def keys_in(text: str) -> list[str]:
    """The sources that one of the product's own texts names, in order."""
    return list(dict.fromkeys(_KEY.findall(text)))


def written_out(text: str) -> str:
    """One of the product's own texts, with authors and years in place of its keys."""
    text = _BRACKETS.sub(lambda keys: f"({'; '.join(map(cite, keys_in(keys[1])))})", text)
    return _KEY.sub(lambda key: _in_sentence(key[1]), text)


def with_source(text: str, source: str) -> str:
    """A line of help, followed by its source if it has one."""
    return f"{text} Source: {cite(source).rstrip('.')}." if source else text


def reference(key: str) -> str:
    """A line for a list of references."""
    source = SOURCES[key]
    who = f"{source.authors} ({source.year or 'n.d.'})" if source.authors else ""
    where = f"{source.journal} {source.volume}, {source.pages}".strip(" ,")
    parts = (who, source.title, where, source.note.rstrip("."))
    line = ". ".join(part for part in parts if part) + "."
    return f"{line} doi:{source.doi}" if source.doi else line


_ACCENTS = {"\N{COMBINING DIAERESIS}": '"'}
_TEX = str.maketrans({"ø": r"{\o}", "–": "--", "’": "'", "“": "``", "”": "''"})


def _tex(text: str) -> str:
    """The text with TeX's commands for its accents and dashes: every BibTeX reads ASCII."""

    def accented(match: re.Match[str]) -> str:
        letter, accent = match.groups()
        return "{\\" + _ACCENTS[accent] + letter + "}"

    decomposed = unicodedata.normalize("NFD", text.translate(_TEX))
    return re.sub(f"(.)([{''.join(_ACCENTS)}])", accented, decomposed)


def bibtex(keys: Iterable[str]) -> str:
    """The entries of these sources."""
    entries = []
    for key in sorted(keys):
        source = SOURCES[key]
        fields = {
            "author": source.authors.replace("; ", " and "),
            "key": source.label,
            "title": f"{{{source.title}}}" if source.title else "",
            "year": str(source.year or ""),
            "journal": source.journal,
            "volume": source.volume,
            "pages": source.pages,
            "doi": source.doi,
            "note": source.note,
        }
        lines = "".join(f"  {name} = {{{_tex(text)}}},\n" for name, text in fields.items() if text)
        entries.append(f"@{'article' if source.journal else 'misc'}{{{key},\n{lines}}}\n")
    return "\n".join(entries)


def flags(keys: Iterable[str]) -> list[str]:
    """What a user must check in the entries of these sources."""
    return [
        f"{cite(key)}: {SOURCES[key].to_check}" for key in sorted(keys) if SOURCES[key].to_check
    ]


def references(keys: Collection[str]) -> dict[str, str | list[str]]:
    """These sources as a result holds them."""
    return {"bibtex": bibtex(keys), "bibtex_flags": flags(keys)}
