FROM python:3.11-slim

# Rasterio's wheel links to it, and the slim image leaves it out.
RUN apt-get update \
    && apt-get install -y --no-install-recommends libexpat1 \
    && rm -rf /var/lib/apt/lists/*

COPY requirements.txt /source/
RUN pip install --no-cache-dir -r /source/requirements.txt
COPY . /source
RUN pip install --no-cache-dir --no-deps /source \
    && useradd --create-home --uid 1000 windprofile \
    && install -d -o windprofile -g windprofile /data

USER 1000
WORKDIR /home/windprofile
ENV WINDPROFILE_HOME=/data
VOLUME /data
EXPOSE 8050

HEALTHCHECK --interval=30s --timeout=10s --start-period=60s \
    CMD ["python", "-m", "windprofile.server.health", "http://127.0.0.1:8050"]
# One process, since without Redis the cache and the jobs are in its memory.
CMD ["gunicorn", "windprofile.app:server", "--bind=0.0.0.0:8050", "--threads=48", "--config=python:windprofile.server.warming", "--no-control-socket"]
