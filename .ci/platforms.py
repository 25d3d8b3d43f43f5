"""Makes the inputs of .ci/platforms, and compares its forecasts."""
import csv
import json
import math
import os
import random
import signal
import subprocess
import sys
import urllib.request
from datetime import datetime, timedelta, timezone
from zoneinfo import ZoneInfo


def counts():
    """Simulated hourly counts on Berlin's clock. They span the spring's change, and end two hours before the autumn's."""
    noise = random.Random(1)
    end = datetime(2024, 10, 26, 23, tzinfo=timezone.utc)
    print("time,north,south")
    for hours_before in range(215 * 24, -1, -1):
        local = (end - timedelta(hours=hours_before)).astimezone(ZoneInfo("Europe/Berlin"))
        flow = (300 - 200 * math.cos(local.hour * math.tau / 24)) * (0.7 if local.weekday() > 4 else 1)
        print(f"{local:%Y-%m-%d %H:%M},{round(noise.gauss(flow, 10))},{round(noise.gauss(2 * flow, 15))}")


def compare(expected_file, actual_file):
    expected, actual = (list(csv.DictReader(open(name))) for name in (expected_file, actual_file))
    assert len(expected) == len(actual) == 12
    assert {row["time"][-6:] for row in actual} == {"+02:00", "+01:00"}, "The forecast must cross the change of clocks."
    worst = 0
    for wanted, got in zip(expected, actual):
        assert wanted.keys() == got.keys()
        for column in wanted:
            if wanted[column] != got[column]:
                worst = max(worst, abs(float(got[column]) / float(wanted[column]) - 1))
    print(f"The largest relative difference is {worst:.1e}.")
    assert worst <= 1e-4


def serve(counts_file, forecast_file, *command):
    """Starts a server in a process group of its own, posts the counts to it, and saves its forecast."""
    server = subprocess.Popen(command, stdout=subprocess.PIPE, text=True, start_new_session=True)
    try:
        address = server.stdout.readline().split()[2]
        direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
        with open(counts_file, "rb") as counts_in, open(forecast_file, "wb") as forecast_out:
            direct.open(f"{address}/readings", counts_in.read(), timeout=600).close()
            forecast_out.write(direct.open(f"{address}/forecast?format=csv", timeout=600).read())
    finally:
        os.killpg(server.pid, signal.SIGKILL)


def holder(*arguments):
    code = f"""
        using (System.IO.File.Open("study/trials.csv", System.IO.FileMode.Open, System.IO.FileAccess.ReadWrite, System.IO.FileShare.Read))
        {{
            var tune = System.Diagnostics.Process.Start(Environment.ProcessPath, {json.dumps(" ".join(arguments))});
            tune.WaitForExit();
            if (tune.ExitCode != 0) throw new Exception("The study did not survive its locked table.");
        }}"""
    cell = {"cell_type": "code", "metadata": {}, "outputs": [], "source": code}
    json.dump({"cells": [cell], "metadata": {}, "nbformat": 4, "nbformat_minor": 4}, sys.stdout)


{"counts": counts, "compare": compare, "serve": serve, "holder": holder}[sys.argv[1]](*sys.argv[2:])
