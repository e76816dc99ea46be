"""Runs Home Assistant on a config folder, with no frontend, no onboarding and a clock that the tests move."""

import sys
import time
from datetime import timedelta
from pathlib import Path

import time_machine

FOLDER = Path(sys.argv[1])
# Seconds ahead of the host's clock. It outlasts a restart, as the recorder's rows do.
LEAD_FILE = FOLDER / "clock-lead"
lead = float(LEAD_FILE.read_text()) if LEAD_FILE.exists() else 0.0
clock = time_machine.travel(time.time() + lead).start()
# It stands still until it is first read.
time.time()

from homeassistant import bootstrap, runner
from homeassistant.auth.const import GROUP_ID_ADMIN
from homeassistant.components.recorder import get_instance
from homeassistant.components.recorder.tasks import CompileMissingStatisticsTask
from homeassistant.const import EVENT_HOMEASSISTANT_STARTED
from homeassistant.core import callback

set_up = bootstrap.async_setup_hass


async def set_up_with_bench(config):
    hass = await set_up(config)
    if hass is None or hass.config.recovery_mode:
        sys.exit("Home Assistant refused its configuration")

    async def end_period(call):
        """Moves the clock past the next multiple of `minutes`, and compiles the statistics up to there."""
        global lead
        period = call.data["minutes"] * 60
        step = period - time.time() % period + 1
        lead += step
        clock.shift(step)
        recorder = get_instance(hass)
        recorder.queue_task(CompileMissingStatisticsTask())
        await hass.async_add_executor_job(LEAD_FILE.write_text, str(lead))
        # Its async twin does not wait for a task that is already running.
        await hass.async_add_executor_job(recorder.block_till_done)

    hass.services.async_register("bench", "end_period", end_period)
    user = await hass.auth.async_create_system_user("Tests", group_ids=[GROUP_ID_ADMIN])
    refresh = await hass.auth.async_create_refresh_token(user, access_token_expiration=timedelta(days=7))
    token = hass.auth.async_create_access_token(refresh)
    hass.bus.async_listen_once(EVENT_HOMEASSISTANT_STARTED, callback(lambda _: print("ready", token, flush=True)))
    return hass


bootstrap.async_setup_hass = set_up_with_bench
# Only what configuration.yaml names. The frontend alone is over half of an installation.
bootstrap.DEFAULT_INTEGRATIONS.clear()
bootstrap.CRITICAL_INTEGRATIONS.clear()
sys.exit(runner.run(runner.RuntimeConfig(config_dir=str(FOLDER), skip_pip=True, log_no_color=True)))
