FROM node:22.20.0-bookworm-slim AS build
WORKDIR /opt/payloom
COPY . .
RUN npm ci && npm prune --omit=dev --ignore-scripts

FROM node:22.20.0-bookworm-slim
# Temporal's client reads the system's root certificates.
# hadolint ignore=DL3008
RUN apt-get update && apt-get install -y --no-install-recommends ca-certificates && rm -rf /var/lib/apt/lists/*
COPY --from=build /opt/payloom /opt/payloom
RUN chmod +x /opt/payloom/dist/cli/main.js && ln -s /opt/payloom/dist/cli/main.js /usr/local/bin/payloom
USER 1000:1000
WORKDIR /office
CMD ["payloom", "worker"]
