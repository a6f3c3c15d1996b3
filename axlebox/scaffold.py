"""Making a project folder."""

from importlib.resources import files

from schemas.errors import AxleboxError
from schemas.project import Project

INBOX_FOLDERS = ("cars", "faults", "mileage")


def template(name: str) -> str:
    """The settings file `templates/<name>.toml`."""
    return (files(str(__package__)) / "templates" / f"{name}.toml").read_text(encoding="utf-8")


def create_project(project: Project, settings: str) -> None:
    """Write the settings and make the inbox. Nothing that is there already is changed."""
    if project.settings_file.exists():
        raise AxleboxError(f"{project.settings_file} already exists; it was left as it is.")
    for folder in INBOX_FOLDERS:
        (project.inbox / folder).mkdir(parents=True, exist_ok=True)
    project.settings_file.write_text(settings, encoding="utf-8")
