"""The page, and the routes that are for it alone."""

from pathlib import Path
from typing import Any, Literal

from fastapi import APIRouter, Request, Response
from fastapi.responses import HTMLResponse

from deadhead.errors import InputError
from deadhead.options import is_address
from deadhead.server.forms import read_form
from deadhead.server.job import Task
from deadhead.server.labels import AIMS
from deadhead.server.limits import Refusal
from deadhead.server.office import wait_for
from deadhead.server.routes import OurOffice
from deadhead.server.schemas import ONE_FILE, ORDER, errors
from deadhead.upload import Upload

_HERE = Path(__file__).parent
_MEDIA_TYPES = {".js": "text/javascript", ".css": "text/css"}
_ASSETS = {path.name: path for path in (_HERE / "page").iterdir() if path.suffix in _MEDIA_TYPES}
# A wheel has its own copy of the example, and a checkout has the original.
_EXAMPLE = _HERE / "example" if (_HERE / "example").is_dir() else _HERE.parents[2] / "examples"
_OF_THE_CLERK = errors(409, 413, 422, 429, 500, 503, 507)

router = APIRouter(tags=["page"])


@router.get("/", response_class=HTMLResponse)
def page() -> bytes:
    """The page. The routes under /page are its own, and may change with it."""
    return (_HERE / "page" / "index.html").read_bytes()


@router.get("/page/setup")
async def setup(office: OurOffice) -> dict[str, Any]:
    roads = office.roads and ("server" if is_address(office.roads) else "map")
    limits = {"seconds": office.limits.plan_seconds, "bytes": office.limits.upload_bytes}
    return {"aims": AIMS, "roads": roads, "limits": limits}


@router.post("/page/identify", openapi_extra=ONE_FILE, responses=_OF_THE_CLERK)
async def identify(request: Request, office: OurOffice) -> dict[str, Any]:
    with office.clerk.admission():
        file, *_ = (await read_form(request)).get("file", [""])
        if not isinstance(file, Upload):
            raise InputError("file must be an uploaded file.")
        job = office.clerk.submit(Task("identify", (file,)))
    return await wait_for(office.clerk, job, request)


@router.post("/page/preview", openapi_extra=ORDER, responses=_OF_THE_CLERK)
async def preview(request: Request, office: OurOffice) -> dict[str, Any]:
    job = await office.take(office.clerk, "preview", request, is_for_page=True)
    return await wait_for(office.clerk, job, request)


@router.post("/page/jobs", status_code=202, openapi_extra=ORDER, responses=errors(413, 422, 429))
async def submit_for_page(request: Request, office: OurOffice) -> dict[str, str]:
    """As /jobs, but messages name the page's controls."""
    office.shelf.add(job := await office.take(office.planners, "plan", request, is_for_page=True))
    return {"id": job.id}


@router.get(
    "/page/example/{table}.csv",
    response_class=Response,
    responses={200: {"content": {"text/csv": {}}}} | errors(404, 422),
)
def example(table: Literal["requests", "fleet"]) -> Response:
    return Response((_EXAMPLE / f"{table}.csv").read_bytes(), media_type="text/csv")


@router.get(
    "/page/{name}.{extension}",  # without the dot, it would claim GET for its neighbours too
    response_class=Response,
    responses={200: {"content": {kind: {} for kind in _MEDIA_TYPES.values()}}} | errors(404, 422),
)
def asset(name: str, extension: str) -> Response:
    if not (path := _ASSETS.get(f"{name}.{extension}")):
        raise Refusal(404, "The page has no such part.")
    return Response(path.read_bytes(), media_type=_MEDIA_TYPES[path.suffix])
