FROM python:3.11-slim-bookworm AS build
RUN python -m venv /opt/noiseapp
WORKDIR /source
COPY requirements/runtime.txt requirements/
RUN /opt/noiseapp/bin/pip install --no-cache-dir -r requirements/runtime.txt
COPY pyproject.toml README.md ./
COPY scripts/build_hook.py scripts/
COPY complaints complaints
COPY evaluation evaluation
COPY noiseapp noiseapp
COPY static static
COPY templates templates
RUN /opt/noiseapp/bin/pip install --no-cache-dir --no-deps .

FROM python:3.11-slim-bookworm
RUN apt-get update \
    && apt-get install -y --no-install-recommends libpango-1.0-0 libpangoft2-1.0-0 libharfbuzz-subset0 \
    && rm -rf /var/lib/apt/lists/* \
    && useradd --uid 10151 --create-home noiseapp \
    && install -d -o noiseapp -g noiseapp -m 700 /data
COPY --from=build /opt/noiseapp /opt/noiseapp
ENV PATH=/opt/noiseapp/bin:$PATH NOISEAPP_DATA_DIR=/data PYTHONUNBUFFERED=1
USER 10151
WORKDIR /home/noiseapp
VOLUME /data
EXPOSE 8000
CMD ["noiseapp", "serve", "--host", "0.0.0.0", "--port", "8000"]
