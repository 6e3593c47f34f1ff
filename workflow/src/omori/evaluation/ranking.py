"""Which fits to one catalog have likelihoods that can be set against each other, and how they rank."""

from collections.abc import Mapping

from omori.estimation.model import Model, Standing


def rank(models: Mapping[str, Model]) -> tuple[dict[str, dict[str, Standing]], dict[str, str]]:
    """The groups of two or more comparable fits, best first, and why each other fit is in none."""
    groups: dict[str, dict[str, Standing]] = {}
    apart = {}
    for name, model in models.items():
        if isinstance(standing := model.standing(), str):
            apart[name] = standing
        else:
            groups.setdefault(standing.group, {})[name] = standing
    for group in groups.values():
        apart |= {name: standing.if_alone for name, standing in group.items() if len(group) == 1}
    ranked = {
        key: dict(sorted(group.items(), key=lambda item: item[1].criterion)) for key, group in groups.items()
    }
    return {key: group for key, group in ranked.items() if len(group) > 1}, apart
