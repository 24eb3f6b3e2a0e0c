#!/usr/bin/env bash
# Splits each simulation over the ranks of one job. In your project: sbatch ranks.sbatch
#SBATCH --job-name=plumbline-ranks
#SBATCH --nodes=2
#SBATCH --ntasks-per-node=4
#SBATCH --cpus-per-task=4
#SBATCH --time=01:00:00
set -euo pipefail

# Load your site's modules of Node, gcc and Open MPI here. Every node needs cc and mpicc.
launch=(mpirun -n "$SLURM_NTASKS" --map-by "slot:PE=$SLURM_CPUS_PER_TASK" npx plumbline)
flags=(--mpi --threads "$SLURM_CPUS_PER_TASK")

# What fails must still show in the report.
status=0
"${launch[@]}" verify flow/partition-invariance flow/taylor-green-3d "${flags[@]}" --out "out/$SLURM_JOB_ID/cases" || status=$?
"${launch[@]}" bench flow/variable-density-step contact/step --scaling "${flags[@]}" --out "out/$SLURM_JOB_ID/speed" || status=$?
npx plumbline report "out/$SLURM_JOB_ID"/{cases,speed} --out "out/$SLURM_JOB_ID"
exit "$status"
