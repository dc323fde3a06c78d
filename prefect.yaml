# Deploys the nightly flow to a work pool. From this folder, with a returnlevels.toml in it:
#   prefect work-pool create returnlevels --type process
#   prefect deploy --all
#   prefect worker start --pool returnlevels
name: returnlevels

# The flow is imported from the installed package, so there is no code to pull.
pull:
  - prefect.deployments.steps.set_working_directory:
      directory: "."

deployments:
  - name: nightly
    entrypoint: returnlevels.flows.publish_return_levels
    parameters:
      # Workers start in a temporary folder, so the path is made absolute on deploying.
      config: "{{ $PWD }}/returnlevels.toml"
    schedules:
      - cron: "0 5 * * *"
        timezone: UTC
    work_pool:
      name: returnlevels
      job_variables:
        env:
          DO_NOT_TRACK: "1"
