"""The routes for programs. Their docstrings are the OpenAPI document's descriptions."""

from typing import Annotated, Any, Literal, TypeAlias

from fastapi import APIRouter, Depends, Request, Response

from deadhead.server.job import Job, Task
from deadhead.server.office import Office, result_of, wait_for
from deadhead.server.schemas import ORDER, Health, Status, errors

MEDIA_TYPES = {
    "json": "application/json",
    "csv": "text/csv",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    "geojson": "application/geo+json",
    "png": "image/png",
    "svg": "image/svg+xml",
    "html": "text/html",
}
_Extension: TypeAlias = Literal[tuple(MEDIA_TYPES)]  # type: ignore[valid-type]
_OF_A_WORKER = 429, 500, 503, 507


async def _office(request: Request) -> Office:
    return request.app.state.office


OurOffice = Annotated[Office, Depends(_office)]


async def _job(job_id: str, office: OurOffice) -> Job:
    return office.shelf.find(job_id)


KeptJob = Annotated[Job, Depends(_job)]
router = APIRouter()


@router.get("/health", responses={503: {"model": Health, "description": "Not ready"}})
async def health(office: OurOffice, response: Response) -> Health:
    """200 when the server can plan without compiling. Until then it plans too, but more slowly."""
    progress, error = office.readiness.progress, office.readiness.trouble or None
    is_ready = progress == 1 and not error
    response.status_code = 200 if is_ready else 503
    return Health(ready=is_ready, progress=progress, error=error)


@router.post(
    "/solve",
    openapi_extra=ORDER,
    responses={200: {"description": "The plan file"}} | errors(409, 413, 422, *_OF_A_WORKER),
)
async def solve(request: Request, office: OurOffice) -> Response:
    """Plan, and answer with the plan file. Hanging up stops the planning."""
    job = await office.take(office.planners, "plan", request)
    planned = await wait_for(office.planners, job, request)
    return Response(planned.file, media_type="application/json")


@router.post("/jobs", status_code=202, openapi_extra=ORDER, responses=errors(413, 422, 429))
async def submit(request: Request, office: OurOffice, response: Response) -> Status:
    """Begin to plan, from the same body as /solve takes, and answer at once."""
    office.shelf.add(job := await office.take(office.planners, "plan", request))
    response.headers["Location"] = f"/jobs/{job.id}"
    return _status(job)


@router.get("/jobs/{job_id}", responses=errors(404, 422))
async def poll(job: KeptJob) -> Status:
    """Tell how a job stands."""
    return _status(job)


@router.post("/jobs/{job_id}/stop", responses=errors(404, 422))
async def stop(job: KeptJob, office: OurOffice) -> Status:
    """Ask a job to end with its best plan so far. One that is still waiting is cancelled."""
    office.planners.stop(job)
    return _status(job)


@router.delete("/jobs/{job_id}", status_code=204, responses=errors(404, 422))
async def forget(job: KeptJob, office: OurOffice) -> None:
    """End a job at once, and forget it with its plan."""
    office.planners.stop(job, abandon=True)
    office.shelf.remove(job)


@router.get(
    "/jobs/{job_id}/plan.{extension}",
    response_class=Response,
    responses={200: {"description": "The plan", "content": {t: {} for t in MEDIA_TYPES.values()}}}
    | errors(404, 409, 413, 422, *_OF_A_WORKER),
)
async def fetch(
    job: KeptJob, extension: _Extension, request: Request, office: OurOffice
) -> Response:
    """Download a job's plan in any format. A job that failed answers as /solve would have."""
    content = result_of(job).file
    if extension != "json":
        content = await office.ask_clerk(Task("export", (content, extension)), request)
    disposition = {"Content-Disposition": f'attachment; filename="plan.{extension}"'}
    return Response(content, headers=disposition, media_type=MEDIA_TYPES[extension])


def _status(job: Job) -> Status:
    state = job.state
    news: dict[str, Any] = dict(job.news)
    if state == "done":
        news["summary"] = result_of(job).summary
    elif state in ("failed", "cancelled"):
        news["error"] = job.outcome.result().error
    return Status(id=job.id, state=state, seconds=round(job.seconds, 3), **news)
