#!/bin/sh
logs=$1
shift
exec "$@" "$SLURM_ARRAY_TASK_ID" >> "$logs/${SLURM_ARRAY_JOB_ID}_$SLURM_ARRAY_TASK_ID.log" 2>&1
