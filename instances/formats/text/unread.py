"""Extensions of formats that we do not read. Such a file is named, and never tried as a table."""

from ...errors import InputError

_FORMATS = {
    "Graphviz DOT": ".dot .gv",
    "the Large Graph Layout format": ".lgl",
    "the Trivial Graph Format": ".tgf",
    "a format of Cytoscape": ".sif .xgmml .cx .cx2 .cys",
    "the DL format of UCINET": ".dl",
    "a format of Gephi or GUESS": ".gdf .gephi",
    "the VNA format of NetDraw": ".vna",
    "a format of Tulip": ".tlp",
    "a format of LEDA": ".leda .gw .lgr",
    "the Graph Exchange Language": ".gxl",
    "the format of graph-tool": ".gt",
    "a binary graph of KaHIP": ".bgf .parhip",
    "a hypergraph of PaToH": ".patoh",
    "a mesh": ".mesh .msh .vtk .vtu .ele .off .ply .stl",
    "a Harwell-Boeing or Rutherford-Boeing matrix": ".hb .rb .rsa .rua .psa .pua",
    "a SteinLib instance": ".stp",
    "a MATLAB or MATPOWER file": ".mat .m",
    "a PSS/E case": ".raw",
    "a Python pickle": ".pkl .pickle .gpickle .p .pt",
    "a data file of R": ".rds .rda .rdata",
    "a table of Stata, SPSS or SAS": ".dta .sav .sas7bdat",
    "a columnar or HDF5 table": ".parquet .geoparquet .feather .arrow .h5 .hdf5",
    "a part of a shapefile other than its .shp": ".dbf .shx .prj",
    "a map in TopoJSON, KML, FlatGeobuf or MapInfo": ".topojson .kml .fgb .mif",
    "OpenStreetMap data": ".osm .pbf",
    "an ArcGIS weights matrix": ".swm",
    "an optimisation model": ".lp .mps",
    "YAML": ".yaml .yml",
    "an archive other than zip": ".tar .tgz .7z .rar .zst",
    "a document or a picture": ".pdf .png .jpg .svg",
}


def unread(name: str, suffix: str) -> InputError | None:
    """The refusal of the file `name`, if its extension is that of such a format."""
    for what, suffixes in _FORMATS.items():
        if suffix in suffixes.split():
            return InputError(
                f"{name}: {suffix} is {what}, and that format is not read; save the graph as GraphML, GML or "
                "a table of edges, or give --format if the file is of another format than its name says"
            )
    return None
