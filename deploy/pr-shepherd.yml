# yaml-language-server: $schema=../docs/config.schema.json
# The operator's settings for docker-compose.yml. Every key is in docs/reference/configuration.md.

# Repositories to sweep from start-up, as owner/repo. Others are found by their first webhook.
repositories: []
