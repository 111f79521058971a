"""What kind a file is: by its content where that is plain, or else by its extension."""

import io
import re
import zipfile

_ZIPPED = {"xl/": ".xlsx", ".model": ".3mf", "Document.xml": ".fcstd", "content.xml": ".ods"}
_FIRST_BYTES = {
    ".glb": rb"glTF\x02\0",
    ".gltf": rb'(?s)\s*\{.*"(asset|accessors|bufferViews)"\s*:',
    ".ply": rb"ply\s+(format|comment)",
    ".off": rb"(?:#.*\s)*OFF\s+(#|\d)",
    ".ifc": rb"(?s)\s*ISO-10303-21;.*FILE_SCHEMA\s*\(\s*\(\s*'IFC",
    ".step": rb"\s*ISO-10303-21;",
    ".iges": rb".{72}S {0,6}0{0,6}1\r?\n",
    ".3dm": rb"3D Geometry File Format",
    ".vtk": rb"# vtk DataFile",
    ".vtu": rb'(?s).{0,300}<VTKFile[^>]*type="UnstructuredGrid"',
    ".vtp": rb'(?s).{0,300}<VTKFile[^>]*type="PolyData"',
    ".msh": rb"\s*\$MeshFormat",
    ".dae": rb"(?s).{0,1000}<COLLADA",
    ".dxf": rb"AutoCAD Binary DXF|(\s*999\s*\n.*\n)*\s*0\s*\nSECTION",
    ".stl": rb"(?i)\s*solid\b.*\s+facet\s+normal",
    ".dwg": rb"AC10\d\d",
    ".fbm": rb"(?s).{0,8}FREE!ship\s*(\0|[\x01-\x08]|\n\d\.\d)",
    ".blend": rb"BLENDER",
    ".fbx": rb"Kaydara FBX|; FBX",
    ".catpart": rb"V5_CFV2",
    ".x_t": rb"\*\*ABCDEFGHIJ",
    ".pdf": rb"%PDF-",
    ".html": rb"(?i)\s*<(!doctype )?html",
}
_NUMBER = rb"[ \t]+[-+.\deEdD]+"
_TELLING_LINES = {
    ".obj": rb"^[ \t]*v(%s){2}" % _NUMBER,
    ".bdf": rb"^(GRID\*?[ ,]+\d|BEGIN BULK)",
    ".inp": rb"(?i)^\*node\s*(,|$)",
    ".hst": rb"^\s*(COORDINATES|NUMPANEL|SYMMETRY_BODY)\b",
    ".mar": rb"\A\s*2[ \t]+[01]\s+1(%s){3}\s+2(%s){3}\s" % (_NUMBER, _NUMBER),
    ".gf": rb"\A.*\n(\\.*\n|[A-Z]:.*\n)*\*\r?\n",
}
_USUAL_EXTENSION = {".stp": ".step", ".igs": ".iges", ".nas": ".bdf", ".fem": ".bdf", ".gf1": ".gf"}
_USUAL_EXTENSION |= {".gft": ".gf", ".dat": ".mar", ".nemoh": ".mar", ".xlsm": ".xlsx"}
_EXPORTS = {
    ".fbm .ftm .fef": "FREE!ship's or DELFTship's own. There, choose File, Export, and STL or IGES",
    ".fcstd": "FreeCAD's own. There, select the hull, and export it as STEP",
    ".msd .msdx": "Maxsurf's own. There, export the surfaces as IGES, or a trimesh as STL",
    ".ms2 .fs .pol .geo .hul .pias": "a hull design program's own. There, export it as IGES or STL",
    ".sldprt .sldasm .catpart .catproduct .prt .ipt .iam .f3d .par .x_t .x_b .sat .jt .brep": (
        "a CAD program's own. There, export it as STEP"
    ),
    ".dwg": "AutoCAD's own. Save its meshes as DXF, or export its solids as STL",
    ".skp": "SketchUp's own. There, export it as Collada or STL",
    ".blend .fbx .max .3ds .usd .usdz .wrl .x3d .amf .ifc": "not read. Export it as STL or OBJ",
    ".xls .ods .numbers": "a workbook that is not read. Save it as XLSX or CSV",
    ".pdf .png .jpg .jpeg .tif .tiff .docx": "a document. Type its offsets into a CSV table",
    ".zip .7z .rar": "an archive. Unpack it, and name the hull's own file",
    ".html": "a web page. Download the file itself, and not the page that shows it",
}


def kind_in(data: bytes, extension: str) -> str:
    """Return a file's kind as its usual extension. The content overrules `extension`."""
    stl_triangles = int.from_bytes(data[80:84], "little")
    if stl_triangles and len(data) == 84 + 50 * stl_triangles:
        return ".stl"
    start = data[:4000].removeprefix(b"\xef\xbb\xbf")
    if start.startswith(b"PK\x03\x04"):
        names = zipfile.ZipFile(io.BytesIO(data)).namelist()
        kinds = (kind for part, kind in _ZIPPED.items() if any(part in name for name in names))
        return next(kinds, extension if export_advice(extension) else ".zip")
    named_kind = _USUAL_EXTENSION.get(extension, extension)
    matches = [kind for kind, pattern in _FIRST_BYTES.items() if re.match(pattern, start)]
    if not matches and b"\0" not in start:
        matches = [
            kind
            for kind, pattern in _TELLING_LINES.items()
            if re.search(pattern, start, re.MULTILINE)
        ]
    if matches and named_kind not in matches:
        return matches[0]
    return named_kind


def is_named_as(kind: str, extension: str) -> bool:
    """Return whether the extension is one that files of this kind have."""
    return kind == _USUAL_EXTENSION.get(extension, extension)


def export_advice(kind: str) -> str:
    """Return advice on exporting from a kind of file that is not read, or "" for any other."""
    for kinds, advice in _EXPORTS.items():
        if kind in kinds.split():
            return f"It is {advice}."
    return ""
