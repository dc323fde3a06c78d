# Deploys the nightly flow to a work pool. From this folder, with a returnlevels.toml in it:
#   prefect work-pool create returnlevels --type process
#   prefect deploy --all
#   prefect worker start --pool returnlevels
name: returnlevels

# Workers start in a temporary folder. These two steps take them to the one deployed from.
build:
  - prefect.deployments.steps.run_shell_script:
      id: folder
      script: pwd
      stream_output: false
pull:
  - prefect.deployments.steps.set_working_directory:
      directory: "{{ folder.stdout }}"

deployments:
  - name: nightly
    entrypoint: returnlevels.flows.publish_return_levels
    schedules:
      - cron: "0 5 * * *"
        timezone: UTC
    work_pool:
      name: returnlevels
      job_variables:
        env:
          DO_NOT_TRACK: "1"
