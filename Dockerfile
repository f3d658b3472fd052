FROM node:24-bookworm AS build
WORKDIR /app
COPY . .
# npm ci also builds.
RUN npm ci
# The server needs the drivers that are optional for a library user. They are kept, and the development tools are not.
RUN npm pkg delete devDependencies peerDependenciesMeta.@nestjs/mongoose peerDependenciesMeta.mongoose \
      peerDependenciesMeta.bullmq peerDependenciesMeta.ioredis peerDependenciesMeta.ssh2-sftp-client \
      peerDependenciesMeta.@aws-sdk/client-s3 \
  && npm prune --ignore-scripts

FROM node:24-bookworm-slim
WORKDIR /app
COPY --from=build /app/package.json ./
COPY --from=build /app/node_modules node_modules
COPY --from=build /app/dist dist
RUN install -d -o node -g node /data
USER node
ENV NODE_ENV=production HOST=0.0.0.0 DATA_DIR=/data LOG_FORMAT=json
VOLUME /data
EXPOSE 3000
HEALTHCHECK CMD ["node", "-e", "fetch(`http://127.0.0.1:${process.env.PORT || 3000}/health`).then((r) => process.exit(r.ok ? 0 : 1))"]
CMD ["node", "dist/main.js"]
