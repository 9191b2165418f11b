"""Runs the text box's code when the form is sent, and shows what it printed and drew."""

import json
from typing import Any

import playground
from pyscript import document, when, window


def on_submit(event: Any) -> None:
    event.preventDefault()
    outcome = playground.run(document.getElementById("code").value)
    output.textContent = outcome.text
    output.classList.toggle("failed", outcome.failed)
    if outcome.picture:
        document.querySelector("castoff-view").show(*window.JSON.parse(json.dumps(outcome.picture)))


output = document.getElementById("output")
output.textContent = "Python is ready."
when("submit", "#editor")(on_submit)
document.getElementById("run").disabled = False
