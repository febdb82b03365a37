"""The ledger's codes in the words of the terminal and the report."""

from dagster_project.outputs.wording import sentence

_CAUSES = {
    "restored": "Restored after a reversal",
    "new_survey": "A later survey shows less",
    "refit": "Refitted model or new predictions",
    "correction": "Corrected field data",
    "new_plots": "More or fewer plots",
    "settings": "Changed settings",
    "other_farms": "Changes on other farms",
    "boundary": "Redrawn boundary or new size",
    "left": "Left the programme",
    "deleted": "Deleted from the areas",
    "no_prediction": "No imagery for the last year",
    "no_start_prediction": "No imagery for an earlier year",
    "overlap": "Land in two farms",
    "loss_elsewhere": "Loss in another stratum",
    "no_uncertainty": "Too few validation plots",
    "new_id": "Same land under a new id",
}


def cause_label(cause: str) -> str:
    return _CAUSES.get(cause) or sentence(cause)
